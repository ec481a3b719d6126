import subprocess
import sys
from pathlib import Path

UNIT = Path(__file__).parents[1] / "deploy" / "logrobot.service"


def test_systemd_verifies_the_unit_and_finds_it_hardened(need, tmp_path):
    analyze, unit = need("systemd-analyze"), tmp_path / UNIT.name
    unit.write_text(UNIT.read_text().replace("/opt/logrobot/bin/logrobot", sys.executable))
    verified = subprocess.run([analyze, "verify", unit], capture_output=True, text=True, check=True)
    assert UNIT.name not in verified.stdout + verified.stderr
    subprocess.run([analyze, "security", "--offline=true", "--threshold=25", unit], capture_output=True, check=True)
