"""From what a header claims to the category that the edition judges it in."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from robot.findings import Finding, error, warning
from robot.logs.model import Log, Tag
from robot.logs.tags import CATEGORY_TAGS, CLASS_TAGS
from robot.rules.editions.edition import Edition
from robot.rules.editions.keys.words import MIXED, ClassName
from robot.rules.judging.category import CHECKLOG, Category, category_of, read_words, sponsors_words, transmitter_of
from robot.rules.judging.naming import is_named_by_header, words_asked_for
from robot.rules.judging.own_names import own_names, parts_named
from robot.text import listed, one_line, quoted

_NEAREST_CLASS: dict[ClassName, tuple[ClassName, ...]] = {
    "SINGLE-OP": ("SINGLE-OP-ASSISTED", "MULTI-ONE"),
    "SINGLE-OP-ASSISTED": ("SINGLE-OP", "MULTI-ONE"),
    "MULTI-ONE": ("MULTI-TWO", "MULTI-MULTI"),
    "MULTI-TWO": ("MULTI-MULTI",),
    "MULTI-MULTI": ("MULTI-DISTRIBUTED",),
    "MULTI-DISTRIBUTED": ("MULTI-MULTI",),
}
_POWERS = ("QRP", "LOW", "HIGH")
_MOST_NAMES = 12
_CHANGE_IT = "If you want another category, correct the header and send the log again."


class _Claim:
    """The header's word on each part of the category. Version 3 tags win over a version 2 line."""

    def __init__(self, log: Log, edition: Edition) -> None:
        self.values: dict[str, str] = {}
        self.tags: dict[str, Tag] = {}
        self.findings: list[Finding] = []
        self._edition, self._own_words = edition, sponsors_words(edition)
        for name in CATEGORY_TAGS:
            for tag in log.all(name)[:5]:
                self._read(tag)
        if (said := log.tag("CATEGORY-MODE")) and (mode := dict(read_words(said, {}).meanings).get("mode")):
            self.values["mode"], self.tags["mode"] = mode, said

    def line(self, part: str) -> int | None:
        return self.tags[part].line if part in self.tags else None

    def _is_asked_for(self, word: str) -> bool:
        return bool(word) and word in words_asked_for(self._edition)

    def _read(self, tag: Tag) -> None:
        if tag.name == "CATEGORY-TRANSMITTER" and self.values.get("operator") in ("SINGLE-OP", "CHECKLOG"):
            return  # single ops' loggers write anything here
        meanings, unknown = read_words(tag, self._own_words)
        own = unknown.replace(" ", "-")
        if unknown and (parts := parts_named(tag.value, self.values, self._edition)):
            meanings, unknown = tuple(parts.items()), ""
        elif tag.name == "CATEGORY-STATION":
            stations = tuple(meaning for meaning in meanings if meaning[0] == "station")
            meanings, unknown = stations[:1] or (("station", own),) * self._is_asked_for(own), ""
        elif own and (own in self._edition.overlays or (tag.name == "CATEGORY-OVERLAY" and not meanings)):
            meanings, unknown = (*meanings, ("overlay", one_line(own, 32))), ""
        elif self._is_asked_for(own):
            meanings, unknown = meanings + (("station", own),) * (words_asked_for(self._edition)[own] == "STATION"), ""
        for part, value in meanings:
            kept = self.values.setdefault(part, value)
            self.tags.setdefault(part, tag)
            if kept != value and part not in ("mode", "station"):
                message = f"The header gives two answers for the {part}: {kept} and {value}. We took {kept}."
                self.findings.append(warning("category-conflict", message, _CHANGE_IT, tag.line))
        if unknown:
            message = f"We do not know {quoted(unknown)} in {tag.name}, and ignored it."
            self.findings.append(warning("category-word-unknown", message, _CHANGE_IT, tag.line))


def names_to_offer(edition: Edition) -> list[str]:
    names = sorted(set(own_names(edition)) - {CHECKLOG.label})
    return names if len(names) <= _MOST_NAMES else []


def classify(
    log: Log, edition: Edition, worked_bands: Sequence[str], worked_modes: Collection[str] = ()
) -> tuple[Category | None, list[Finding]]:
    """The bands and modes are those with a QSO in the contest. The category is None if the header gives no class."""
    claim = _Claim(log, edition)
    operator = claim.values.get("operator")
    if operator is None and (operator := edition.logs.default_operator):
        message = f"The log does not say whether it is single operator or multi-operator. We took {operator}."
        fix = "If that is wrong, add a line such as this and send the log again:\nCATEGORY-OPERATOR: MULTI-OP"
        claim.findings.append(warning("category-missing", message, fix))
    if operator == "CHECKLOG":
        return CHECKLOG, [finding for finding in claim.findings if finding.code == "category-conflict"]
    if operator is None:
        lines = [f"CATEGORY: {name}" for name in names_to_offer(edition)] if is_named_by_header(edition) else []
        lines = lines or ["CATEGORY-OPERATOR: SINGLE-OP", "CATEGORY-OPERATOR: MULTI-OP"]
        fix = "\n".join(("Add one of these lines:", *lines, "CATEGORY-OPERATOR: CHECKLOG"))
        tag = log.tag(*CLASS_TAGS)
        message = "The log does not say whether it is single operator, multi-operator or a checklog."
        return None, [error("category-missing", message, fix, tag.line if tag else None)]
    findings = claim.findings
    station = claim.values.get("station")
    multi_classes = [transmitter_of(name) for name in edition.classes if name.startswith("MULTI")]
    transmitter = (
        "ONE" if operator == "SINGLE-OP"
        else station if station == "DISTRIBUTED"
        else claim.values.get("transmitter") or (multi_classes[0] if len(multi_classes) == 1 else None)
    )  # fmt: skip
    if transmitter is None and (transmitter := edition.logs.default_transmitter):
        message = f"The log does not say how many transmitters it used. We took {transmitter}."
        fix = "If that is wrong, add a line such as this and send the log again:\nCATEGORY-TRANSMITTER: TWO"
        findings.append(warning("transmitters-missing", message, fix, claim.line("operator")))
    if transmitter is None:
        fix = "Add one of these lines:\n" + "\n".join(
            f"CATEGORY-TRANSMITTER: {word}" for word in ("ONE", "TWO", "UNLIMITED")
        )
        message = "A multi-operator log must say how many transmitters it used."
        return None, [*findings, error("transmitters-missing", message, fix, claim.line("operator"))]
    assisted = operator == "SINGLE-OP" and claim.values.get("assisted") == "YES"
    category = _fit_class(Category(operator, transmitter, assisted=assisted), claim, edition)
    if category is None:
        return None, findings
    power = _fit_power(category, claim, edition)
    band = _fit_band(category, claim, edition, worked_bands)
    overlay = _fit_overlay(category, claim, edition, assisted)
    mode = _fit_mode(category, claim, edition, worked_modes)
    station = None if station == "DISTRIBUTED" else station
    return replace(category, power=power, band=band, overlay=overlay, mode=mode, station=station), findings


def in_class(category: Category, name: ClassName, edition: Edition) -> Category:
    """The same entry, moved to another class and to that class's nearest power."""
    new, power = category_of(name), _nearest_power(category.power, edition.classes[name].powers)
    return replace(category, operator=new.operator, transmitter=new.transmitter, assisted=new.assisted, power=power)


def _nearest_power(power: str, offered: Sequence[str]) -> str:
    higher = (word for word in _POWERS[_POWERS.index(power) :] if word in offered)
    return next(higher, max(offered, key=_POWERS.index))


def _fit_class(category: Category, claim: _Claim, edition: Edition) -> Category | None:
    name = category.class_name
    if name is None or name in edition.classes:
        return category
    if taker := next((other for other, rules in edition.classes.items() if name in rules.takes), None):
        return in_class(category, taker, edition)
    line = claim.line("assisted" if category.assisted else "operator")
    nearest = next((other for other in _NEAREST_CLASS[name] if other in edition.classes), None)
    if nearest is None:
        fix = f"Enter as {listed(edition.classes, 'or')}, or send a checklog:\nCATEGORY-OPERATOR: CHECKLOG"
        claim.findings.append(error("category-not-offered", f"These rules have no {name} class.", fix, line))
        return None
    message = f"These rules have no {name} class. Your log is in {nearest}, the nearest one."
    claim.findings.append(warning("category-changed", message, _CHANGE_IT, line))
    return in_class(category, nearest, edition)


def _fit_power(category: Category, claim: _Claim, edition: Edition) -> str:
    assert category.class_name
    offered = edition.classes[category.class_name].powers
    claimed = claim.values.get("power")
    power = _nearest_power(claimed or edition.logs.default_power, offered)
    if len({power for rules in edition.classes.values() for power in rules.powers}) == 1 and claimed in (None, power):
        return power  # there is nothing to choose
    if claimed is None:
        fix = f"If that is wrong, add a line such as this and send the log again:\nCATEGORY-POWER: {offered[-1]}"
        claim.findings.append(warning("power-missing", f"The log does not give its power. We took {power}.", fix))
    elif claimed != power:
        message = (
            f"{category.class_name} has no {claimed} class in these rules. Your log is in {power}, the nearest one."
        )
        claim.findings.append(warning("category-changed", message, _CHANGE_IT, claim.line("power")))
    return power


def _fit_band(category: Category, claim: _Claim, edition: Edition, worked: Sequence[str]) -> str:
    band, line = claim.values.get("band"), claim.line("band")
    single_op = category.operator == "SINGLE-OP"
    if not edition.logs.single_band:
        if band not in (None, "ALL") and len(edition.bands) > 1:
            message = f"These rules have no single-band entries. We changed {band} to ALL."
            claim.findings.append(warning("category-changed", message, "Nothing to do. All your QSOs count.", line))
        return "ALL"
    only_band = worked[0] if single_op and len(worked) == 1 else None
    if band is None:
        fix = "If that is wrong, add a line such as this and send the log again:\nCATEGORY-BAND: 20M"
        message = f"The log does not give its band. We took {only_band or 'ALL'}."
        claim.findings.append(warning("band-missing", message, fix if single_op else "Nothing to do."))
        return only_band or "ALL"
    if band == "ALL":
        if only_band and len(edition.bands) > 1:
            message = f"All your QSOs are on {only_band}, so this is a single-band {only_band} entry."
            fix = "If QSOs on other bands are missing, send the whole log again."
            claim.findings.append(warning("single-band-entry", message, fix, line))
            return only_band
        return band
    if not single_op:
        message = f"Multi-operator entries are all-band. We changed {band} to ALL."
        claim.findings.append(warning("category-changed", message, _CHANGE_IT, line))
        return "ALL"
    if worked and band not in worked:
        message = (
            f"The header enters {band}, but the log has no QSO that counts there. Its QSOs are on {listed(worked)}."
        )
        claim.findings.append(error("band-without-qsos", message, f"Write:\nCATEGORY-BAND: {only_band or 'ALL'}", line))
        return only_band or "ALL"
    return band


def _fit_mode(category: Category, claim: _Claim, edition: Edition, worked: Collection[str]) -> str | None:
    assert category.class_name
    offered = {edition.mode_group(mode): mode for mode in reversed(edition.modes_of(category.class_name))}
    if not offered:
        return None
    groups = {edition.mode_group(mode) for mode in worked}
    claimed = claim.values.get("mode") or (edition.mode_word(min(worked)) if len(groups) == 1 else MIXED)
    group = edition.mode_group(claimed)
    if claimed == MIXED or (group in offered and groups <= {group}):
        return offered.get(group, MIXED)
    if "mode" in claim.values and group in offered:
        message = (
            f"The header enters {claimed}, but the log has QSOs in {listed(sorted(groups - {group}))}. We took MIXED."
        )
        fix = f"To enter {claimed} alone, start the other lines with X-QSO: and send the log again."
        claim.findings.append(warning("category-changed", message, fix, claim.line("mode")))
    elif "mode" in claim.values:
        message = f"{category.class_name} has no {claimed} class in these rules. Your log is in MIXED."
        claim.findings.append(warning("category-changed", message, _CHANGE_IT, claim.line("mode")))
    return MIXED


def _fit_overlay(category: Category, claim: _Claim, edition: Edition, assisted: bool) -> str | None:
    overlay = claim.values.get("overlay")
    if overlay is None:
        return None
    if overlay not in edition.overlays:
        reason = f"These rules have no {overlay} overlay"
    elif category.operator != "SINGLE-OP":
        reason = f"The {overlay} overlay is for single operators"
    elif assisted and not edition.overlays[overlay].assistance:
        reason = f"The {overlay} overlay allows no assistance, and your header says ASSISTED"
    else:
        return overlay
    message = f"{reason}. Your log is entered without it."
    claim.findings.append(warning("overlay-dropped", message, _CHANGE_IT, claim.line("overlay")))
    return None
