"""Where the bundled editions, templates and migrations are."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries the folders inside the package; a checkout has them beside it.
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent

CONFIG = _ROOT / "config"
EDITIONS = CONFIG / "editions"
COUNTRY_FILE = CONFIG / "country" / "cty.csv"
MIGRATIONS = _ROOT / "migrations"
TEMPLATES = _ROOT / "templates"
