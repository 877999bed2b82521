"""The picker's list and the line under its field, as plain data for the page."""

from contextlib import suppress
from typing import Any

from geocore.coordinates.catalogue import PATTERNS, epsg_names, find_system
from geocore.coordinates.epsg import dataset
from geocore.coordinates.systems import System
from geocore.formats.units import unit_label
from geocore.messages import GeocoreError, Message
from geocore.tools.area_of_use import area_text
from geocore.tools.job import Job
from geocore.tools.picker.clues import clues_for
from geocore.tools.picker.search import Candidate, search

_LISTED = 40


def _row(candidate: Candidate, suits: bool, language: str) -> dict[str, Any]:
    entry = candidate.entry
    facts = [f"EPSG:{entry.code}" if entry.code else "", Message(f"kind.{entry.kind}").text(language)]
    if entry.unit not in ("m", "deg"):
        facts.append(unit_label(entry.unit).text(language))
    if not entry.is_supported:
        facts.append(Message("picker.unsupported", method=dataset().method_name(entry)).text(language))
    return {
        "value": candidate.value,
        "name": entry.name.replace("TUREF", "TUREF (ITRF96)"),
        "facts": " · ".join(filter(None, facts)),
        "area": area_text(entry.area).text(language),
        "suits": suits,
    }


def _plain_row(name: str, language: str) -> dict[str, Any]:
    return {"value": name, "name": name, "facts": _kind(find_system(name), language), "area": "", "suits": False}


def _kind(system: System, language: str) -> str:
    return Message(f"kind.{system.kind if system.on_ellipsoid or system.kind == 'geocentric' else 'local'}").text(
        language
    )


def _is_same(one: System, other: System) -> bool:
    parts = "kind", "datum", "projection", "origin", "unit", "prime_meridian"
    return all(getattr(one, part) == getattr(other, part) for part in parts)


def picker_view(job: Job, option: str, query: str, language: str) -> dict[str, Any]:
    query = " ".join(query.split())[:200]
    found = search(query, clues_for(job, option))
    rows = [_row(candidate, suits, language) for candidate, suits in found[:_LISTED]]
    rows += [_plain_row(name, language) for name in PATTERNS if query.lower() in name.lower() and "UTM" not in name]
    typed = None
    with suppress(GeocoreError):
        typed = find_system(query)
    if typed and not any(
        _is_same(typed, find_system(one.value)) for one, _ in found[:_LISTED] if one.entry.is_supported
    ):
        rows.insert(0, _plain_row(typed.name, language))
    return {"rows": rows, "more": max(len(found) - _LISTED, 0), "known": typed is not None}


def system_note(name: str, language: str) -> dict[str, Any]:
    """What a name was understood as: its kind, its unit and its area of use. Or why it was not."""
    try:
        system = find_system(name)
    except GeocoreError as error:
        return {"text": error.message.text(language), "known": False}
    facts = [_kind(system, language)]
    if system.unit != "m":
        facts.append(unit_label(system.unit).text(language))
    area, coded = system.area, []
    for code, own in epsg_names().items():
        if (
            own.startswith(f"{system.datum}/")
            and _is_same(find_system(own), system)
            and (entry := dataset().entry(code))
        ):
            area, coded = entry.area, [f"EPSG:{code}"]
    facts = coded + facts
    if area:
        facts.append(area_text(area).text(language))
    return {"text": " · ".join(facts), "known": True}
