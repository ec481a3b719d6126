"""A verdict for every QSO line."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from robot.crosscheck import absence, copies, model
from robot.crosscheck.frame import BAND, STATUS, Contest, spread
from robot.crosscheck.matching.match import Matches
from robot.crosscheck.matching.pairs import doubts, is_among
from robot.crosscheck.model import BUSTED, EXCHANGE, KEPT, NIL, OK, REMOVED, UNCHECKED, UNIQUE, Overrule
from robot.rules.scoring import contacts

BY_THE_CALL = (contacts.NO_COUNTRY, contacts.NOT_ALLOWED)
_CODES = {status: n for n, status in enumerate(STATUS.categories)}


@dataclass(frozen=True)
class Decided:
    """`lines` are the contest's, with more columns.

    `verdict` is what checking makes of the line, `other` is the other log's line that shows it, and `final` is
    the verdict if the line is the one that scores, and otherwise its own status. `overruled` says that the
    director changed it. For a station that sent no log, `other_logs` counts those that have it too.

    `miscopies` has each wrong `field` of a line `i`, as `logged` and `right`, and `misrecorded` each `field`
    that a `sender` has wrong in its own log. `replaced` pairs a first QSO `i` with the repeat `i_b` that
    counts in its place.
    """

    lines: pl.DataFrame
    corrections: pl.DataFrame
    miscopies: pl.DataFrame
    misrecorded: pl.DataFrame
    replaced: pl.DataFrame
    doubts: pl.DataFrame


def decide(contest: Contest, matches: Matches, overrules: Sequence[Overrule]) -> Decided:
    lines, found = contest.lines, matches.found
    verdict = pl.repeat(_CODES[UNCHECKED], len(lines), dtype=pl.UInt8, eager=True)

    def mark(indexes: pl.Series, status: str) -> None:
        verdict.scatter(indexes, _CODES[status])

    verdict.scatter(found["i"], found["found"].to_physical().cast(pl.UInt8))
    other, is_good = spread(found["i"], found["i_b"], len(lines)), found["found"] == OK
    copier = spread(found["i_b"].filter(is_good), found["i"].filter(is_good), len(lines))
    differing = copies.differences(contest, copier)
    miscopies = differing.filter(pl.col("excuse").is_null())
    mark(differing.filter(pl.col("excuse") != copies.OUTVOTED)["i"], UNCHECKED)
    mark(miscopies["i"], EXCHANGE)
    errors = found.filter(~is_good)
    mark(errors.with_columns(by=lines["log"].gather(errors["i_b"])).filter(contest.unreliable("by"))["i"], UNCHECKED)
    missing = absence.not_in_log(contest, matches)
    mark(missing["i"], NIL)
    other.scatter(missing["i"], missing["i_b"])
    without_log = _without_log(contest, found)
    alone = without_log.filter(pl.col("other_logs") == 0)["i"]
    mark(alone.filter(is_among(alone, matches.open["i"])), UNIQUE)

    ruled = _ruled_lines(contest, overrules)
    changed = ruled.filter(pl.col("ruled") != verdict.gather(ruled["i"]))
    verdict.scatter(changed["i"], changed["ruled"])
    lines = lines.with_columns(
        verdict=STATUS.categories.cast(STATUS).gather(verdict),
        other=other,
        other_logs=spread(without_log["i"], without_log["other_logs"], len(lines)).scatter(ruled["i"], None),
        overruled=is_among(lines["i"], changed["i"]),
    )
    replaced = _better_repeats(lines, contest)
    scores = (pl.col("status") == contacts.OK) | is_among(lines["i"], replaced["i_b"])
    # The entrant should learn that such a call was a miscopy. It earned nothing, so it costs nothing.
    scores |= pl.col("status").is_in(BY_THE_CALL) & (pl.col("verdict") == BUSTED)
    is_spared = is_among(lines["i"], replaced["i"])
    final = pl.when(is_spared).then(pl.lit(contacts.DUPE, STATUS)).when(scores).then("verdict").otherwise("status")
    excused = differing.filter(~is_among(differing["i"], miscopies["i"]), pl.col("excuse") == copies.HERE)
    throughout = differing.filter(pl.col("excuse") != copies.HERE, ~contest.unreliable("sender"))
    lines = lines.with_columns(final=final)
    return Decided(
        lines,
        _corrections(lines, miscopies, contest),
        miscopies.select("i", "field", "logged", "right"),
        throughout.select("sender", "field").unique(maintain_order=True),
        replaced,
        pl.concat([matches.doubts, doubts(excused, model.SENDERS_SLIP)]).unique("i", keep="first").sort("i"),
    )


def _without_log(contest: Contest, found: pl.DataFrame) -> pl.DataFrame:
    """The lines (`i`) with a station that sent no log, and in how many `other_logs` it is. A bust is no sign of it."""
    lines = contest.lines.select("i", "log", "to").filter(~contest.has_log)
    lines = lines.filter(~is_among(lines["i"], found["i"]))
    return lines.join(lines.select("log", "to").unique()["to"].value_counts(), on="to").select(
        "i", other_logs=pl.col("count") - 1
    )


def _ruled_lines(contest: Contest, overrules: Sequence[Overrule]) -> pl.DataFrame:
    numbers = {sheet.call: n for n, sheet in enumerate(contest.sheets)}
    keys = {"log": pl.UInt32(), "worked": pl.String(), "band": BAND, "minute": pl.Int32()}
    rows = [
        (numbers[rule.call], rule.worked, rule.band, rule.minute, _CODES[rule.status], rule.scope)
        for rule in overrules
        if rule.call in numbers
    ]
    ruled = pl.DataFrame(rows, pl.Schema({**keys, "ruled": pl.UInt8(), "only": pl.String()}), orient="row")
    lines = contest.lines.select("i", "scope", *keys).filter(pl.col("log").is_in(ruled["log"].implode()))
    lines = lines.with_columns(pl.col("worked", "scope").cast(pl.String)).join(ruled, on=list(keys))
    return lines.filter(pl.col("only").is_null() | (pl.col("only") == pl.col("scope"))).select("i", "ruled")


def _better_repeats(lines: pl.DataFrame, contest: Contest) -> pl.DataFrame:
    """Each first QSO (`i`) that has an error, with the first of its dupes (`i_b`) that costs least, if that is less."""
    costs = {
        verdict: (penalty, -kept, verdict in (NIL, BUSTED))
        for verdict, (kept, penalty) in contest.edition.checking.costs.items()
    }
    ranks = dict.fromkeys(KEPT, -1) | {verdict: sorted(costs.values()).index(cost) for verdict, cost in costs.items()}
    keys = ["log", "worked", "scope"]
    rank = pl.col("verdict").cast(pl.String).replace_strict(ranks, return_dtype=pl.Int8).alias("rank")
    lines = lines.select("i", "status", "verdict", *keys)
    firsts = lines.filter(pl.col("status") == contacts.OK, pl.col("verdict").is_in(REMOVED)).with_columns(rank)
    dupes = lines.filter(pl.col("status") == contacts.DUPE).with_columns(rank)
    pairs = firsts.join(dupes, on=keys, suffix="_b", nulls_equal=True).filter(pl.col("rank_b") < pl.col("rank"))
    # A call that no one else has, and that is shown to be a miscopy, is no better for being logged twice.
    pairs = pairs.filter((pl.col("verdict") != BUSTED) | (pl.col("verdict_b") != UNIQUE))
    return pairs.sort("i", "rank_b", "i_b").unique("i", keep="first", maintain_order=True).select("i", "i_b")


def _corrections(lines: pl.DataFrame, miscopies: pl.DataFrame, contest: Contest) -> pl.DataFrame:
    """For each line `i` that has a miscopy, what is `correct`: the call, or the wrong fields in their order."""
    ours = lines.select("i", "final", "other", "overruled").filter(~pl.col("overruled"))
    busted = ours.filter(pl.col("final") == BUSTED)
    calls = busted.select("i").with_columns(correct=contest.calls.gather(lines["log"].gather(busted["other"])))
    fields = miscopies.group_by("i").agg(correct=pl.col("right").str.join(" "))
    return pl.concat([calls, fields.join(ours.filter(pl.col("final") == EXCHANGE), on="i", how="semi")])
