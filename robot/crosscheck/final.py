"""What each verdict costs under the edition, and each log's final score."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import polars as pl

from robot.crosscheck.frame import Contest, key_column, key_columns
from robot.crosscheck.matching.pairs import is_among
from robot.crosscheck.model import BUSTED, EXCHANGE, KEPT, REMOVED, WRONG_BAND, FinalBand
from robot.crosscheck.verdicts import BY_THE_CALL, Decided
from robot.rules.editions.keys.scoring import Counter
from robot.rules.scoring import contacts
from robot.rules.scoring.formula import bonus_of, capped, score_of


@dataclass
class Final:
    bands: list[FinalBand] = field(default_factory=list)
    lost_multipliers: list[str] = field(default_factory=list)
    multipliers: int = 0
    bonus: int = 0
    score: int = 0


def priced(lines: pl.DataFrame, contest: Contest) -> pl.DataFrame:
    """The lines that score, with the `percent` and the points that are `kept`, and the `penalty`."""
    rules, final, points = contest.edition.checking, pl.col("final"), pl.col("points")
    lines = lines.with_columns(points * ~pl.col("status").is_in(BY_THE_CALL))
    too_few = pl.col("other_logs") < rules.no_log.other_logs
    percent = pl.when(too_few).then(0).when(~too_few).then(rules.no_log.keep_percent).otherwise(100)
    times: pl.Expr = pl.lit(0)
    for verdict, (kept, penalty) in rules.costs.items():
        percent = pl.when(final == verdict).then(kept).otherwise(percent)
        times = pl.when(final == verdict).then(penalty).otherwise(times)
    lines = lines.filter(final.is_in(KEPT + REMOVED)).with_columns(
        percent=percent.cast(pl.UInt8), penalty=points * times
    )
    return lines.with_columns(kept=points * pl.col("percent") // 100)


def tally(scored: pl.DataFrame, contest: Contest, decided: Decided) -> list[Final]:
    """For each log, the sum of these priced lines."""
    edition, finals = contest.edition, [Final() for _ in contest.sheets]
    keys = key_columns(edition)
    scored = scored.select("i", "log", "band", "status", "final", "overruled", "percent", "kept", "penalty", *keys)
    scored = scored.filter(~pl.col("status").is_in(BY_THE_CALL))
    new: pl.Expr = pl.lit(0)
    for n, rule in enumerate(edition.multipliers):
        gives, key = _gives(scored, rule, decided), pl.col(key_column(n))
        both = pl.col("log").cast(pl.UInt64) * 2**32 + key.to_physical()
        scored = scored.with_columns(given=pl.when(gives).then(both))
        is_first = pl.col("given").is_first_distinct().over("log")  # log by log, which suits the processor's cache
        scored = scored.with_columns((is_first & gives & key.is_not_null()).alias(f"new{n}"))
        new += pl.col(f"new{n}").cast(pl.Int32) * rule.counts
        failed = scored.select("log", key=key, both=both).filter(~gives).drop_nulls().unique("both")
        saved = scored["given"].filter(scored["given"].is_in(failed["both"].implode()))
        gone = failed.filter(~pl.col("both").is_in(saved.implode())).select("log", "key")
        for log, name in sorted(gone.iter_rows(), key=_in_natural_order):
            value, _, scope = name.partition(" ")
            finals[log].lost_multipliers.append(f"{rule.name} {value}" + f" on {scope}" * bool(scope))
    table = scored.select("log", "band", qsos=pl.col("percent") > 0, points="kept", penalty="penalty", multipliers=new)
    for log, *row in table.group_by("log", "band").sum().sort("log", "band").iter_rows():
        finals[log].bands.append(FinalBand(*row))

    for n, bonus in enumerate(edition.score.bonuses, start=len(edition.multipliers)):
        counts = scored.filter(_gives(scored, bonus, decided)).group_by("log", key_column(n)).len().drop_nulls()
        for log, qsos in _by_log(counts.iter_rows()).items():
            finals[log].bonus += bonus_of(bonus, qsos)
    for sheet, final in zip(contest.sheets, finals, strict=True):
        points = max(0, sum(band.points - band.penalty for band in final.bands))
        final.multipliers = capped(edition, sum(band.multipliers for band in final.bands))
        final.score = score_of(edition, points, final.multipliers, sheet.report.adjusted.factor, final.bonus)
    return finals


def _gives(scored: pl.DataFrame, rule: Counter, decided: Decided) -> pl.Series:
    """Whether each line brings its multiplier or bonus: it must keep some points, and rest on nothing miscopied."""
    spoilt = is_among(scored["i"], decided.miscopies.filter(pl.col("field").is_in(rule.fields))["i"])
    unknown = pl.col("overruled") & bool(rule.fields)
    miscopied = pl.col("final").is_in((BUSTED, WRONG_BAND)) | ((pl.col("final") == EXCHANGE) & (unknown | spoilt))
    return scored.select((pl.col("percent") > 0) & ~miscopied).to_series()


def _in_natural_order(row: tuple[Any, ...]) -> tuple[int, str]:
    value = row[1].partition(" ")[0]
    return len(value) if value.isdigit() else 0, row[1]


def _by_log(rows: Iterable[tuple[Any, ...]]) -> dict[int, dict[str, int]]:
    keys: defaultdict[int, dict[str, int]] = defaultdict(dict)
    for log, key, count in rows:
        keys[log][key] = count
    return keys


def overlay_scores(contest: Contest, decided: Decided) -> dict[int, int]:
    """An overlay may count a single-band entry's other bands, or only its first hours."""
    overlays = contest.edition.overlays
    entered: list[tuple[Any, ...]] = [
        (n, overlays[report.category.overlay].all_bands, report.overlay_until)
        for n, (_, report, *_) in enumerate(contest.sheets)
        if report.category and report.category.overlay in overlays
    ]
    if not entered:
        return {}
    rules = pl.DataFrame(entered, {"log": pl.UInt32, "all_bands": pl.Boolean, "until": pl.Int32}, orient="row")
    lines = decided.lines.join(rules, on="log").filter((pl.col("minute") <= pl.col("until")).fill_null(True))
    other_band = pl.col("all_bands") & (pl.col("status") == contacts.OTHER_BAND)
    lines = lines.with_columns(final=pl.when(other_band).then("verdict").otherwise("final"))
    finals = tally(priced(lines, contest), contest, decided)
    return {n: finals[n].score for n, *_ in entered}
