"""Worked calls that count, but that may not be what the entrant meant."""

from collections.abc import Iterator

from robot.findings import Finding, warning
from robot.rules.judging.case import Case

_FIX = "If that is a slip of typing, correct it and send the log again. If it is what you copied, leave it."


def odd_calls(case: Case) -> Iterator[Finding]:
    # A call with no digit gets a 0 for its prefix, so few need a closer look.
    odd = [
        n
        for n, station in enumerate(case.facts.stations)
        if station.area == "0" or station.stray or not station.country
    ]
    for place in filter(case.counts, odd):
        station, call, line = case.facts.stations[place], case.qsos.call[place], case.qsos.line[place]
        country = station.country
        if country is None:
            yield warning("no-country", f"{call} belongs to no country that we know. It counts.", _FIX, line)
        elif station.stray or call.replace("/", "").isalpha():
            counted_as = f"We count it as {country.name}, prefix {station.prefix}."
            if station.stray:
                message = f"The {station.stray} in {call} belongs to no country. {counted_as}"
                yield warning("designator-unknown", message, _FIX, line)
            else:
                yield warning("call-without-digit", f"{call} has no digit. {counted_as}", _FIX, line)
