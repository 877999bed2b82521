"""From the quantities that the columns hold to the roles that the tool has for them."""

from geocore.coordinates.systems import ANGLES
from geocore.formats.limits import HIGHEST
from geocore.formats.tables.frames import TURKISH_MERIDIANS
from geocore.formats.tables.headings import as_written
from geocore.formats.tables.layout import SLOTS, TEXT_ROLES, USUAL_POLE, Layout, role_label
from geocore.formats.tables.reading import Field, Reading, titles_of
from geocore.formats.tables.rules.positional import is_plausible
from geocore.formats.units import unit_choices
from geocore.messages import GeocoreError, Message

_COUNTED = ("epoch", "quake", "valid_from", "valid_to", "setups", "weight")  # roles without a unit


def _role_for(reading: Reading, one: Field) -> str:
    layout, meaning = reading.layout, one.prefix + one.quantity
    if meaning in layout.roles or (meaning in layout.names and meaning != "id"):
        return "" if meaning in layout.idle else meaning
    beside = {other.quantity for other in reading.fields if other.prefix == one.prefix}
    if one.quantity == "z" and {"x", "y"} <= beside and one.size > HIGHEST:
        return ""  # a geocentric Z is no height
    if one.quantity == "sigma_z" and {"x", "y"} <= beside:
        return ""
    return layout.aliases.get(meaning, "")


def assign_by_heading(reading: Reading) -> None:
    claims: dict[str, list[Field]] = {}
    for one in reading.fields:
        moved_to = one.quantity == "epoch" and one.heading.side == "dst"  # that epoch is an option
        described = bool(one.unknown) and not one.numeric and one.quantity not in reading.layout.names
        if (role := _role_for(reading, one)) and not moved_to and not described:
            claims.setdefault(role, []).append(one)
    for role, rivals in claims.items():
        _choose(reading, role, rivals).role = role
    _drop_spare_groups(reading)


def _choose(reading: Reading, role: str, rivals: list[Field]) -> Field:
    preferred, expected = list(reading.layout.aliases), reading.layout.expects(rivals[0].prefix)

    def demerit(one: Field) -> tuple[bool, bool, bool, int, int, bool]:
        meaning = one.prefix + one.quantity
        general = one.quantity == "sigma"  # a sigma that names its axis beats it
        rank = preferred.index(meaning) if meaning in preferred else -1
        if one.quantity in ("height", "z", "up"):  # none of these says more than another
            rank = len(preferred)
        agreement = one.heading.frame.agreement(expected.frame)
        return not one.sample, bool(one.unknown), general, rank, -agreement, one.heading.is_qualified

    best = [one for one in rivals if demerit(one) == min(map(demerit, rivals))]
    if len({one.cells for one in best}) == 1:
        return best[0]
    fields = {str(one.index + 1): one for one in best}
    labels = {key: Message("choice.column", column=one.title, number=key) for key, one in fields.items()}
    text = Message("question.role_twice", columns=titles_of(best), role=role_label(role))
    needed = any(role in group for need in reading.layout.needs for group in need)
    return fields[(reading.inquiry.insist if needed else reading.inquiry.ask)(role, text, labels)]


def _drop_spare_groups(reading: Reading) -> None:
    """Of two ways to meet a need, such as a grid and latitude with longitude, only the better one is read."""
    filled = {one.role for one in reading.fields if one.sample}
    for need in reading.layout.needs:
        met = [group for group in need if filled >= set(group)]
        spare = {role for group in need for role in group} - set(met[0]) if met else set()
        for one in reading.fields:
            if one.role in spare and one.in_plan and one.role not in reading.layout.sparse:
                one.role = ""
    if "sigma_east" in {one.taken_as for one in reading.fields if one.sample}:
        for one in reading.playing("sigma_plan"):
            one.role = ""


def ask_about_unknown_words(reading: Reading) -> None:
    """One question for all the columns that share the words."""
    groups: dict[tuple[str, ...], list[Field]] = {}
    for one in reading.playing(".*"):
        pressing = one.heading.unknown_in_brackets or not reading.assigned  # a role does not say what the unit is
        if one.unknown and pressing and one.role not in reading.layout.name_roles + TEXT_ROLES:
            groups.setdefault(one.unknown, []).append(one)
    for words, fields in groups.items():
        first, key = fields[0], f"column_{fields[0].index + 1}"
        bare = [one for one in fields if not one.unit and one.taken_as not in _COUNTED]
        units = ("gon", "packed") if first.taken_as in ANGLES else ("mm", "cm", "ft")
        facts = {"words": [as_written(word, first.title) for word in words], "columns": titles_of(fields)}
        skip = {"skip": Message("choice.do_not_read")}
        if bare and first.heading.unknown_in_brackets and first.quantity not in SLOTS:
            # Beside a coordinate, brackets often hold a system's name. Elsewhere they hold the unit.
            choices = unit_choices("m", "km", *units) | skip
            answer = reading.inquiry.insist(key, Message("question.unknown_unit", **facts), choices)
        else:
            choices = {"ignore": Message("choice.word_harmless")} | unit_choices(*(units if bare else ())) | skip
            if first.heading.quantity == "height" and first.size < USUAL_POLE:  # of a pillar or a tripod
                choices = skip | choices
            answer = reading.inquiry.ask(key, Message("question.unknown_words", **facts), choices)
        for one in fields:
            if answer == "skip":
                one.role, one.quantity = "", "other"
            elif answer != "ignore" and one in bare:
                one.unit = answer


def ask_about_open_roles(reading: Reading) -> None:
    layout = reading.layout
    # With an unknown column of numbers beside it, a doubtful one is no more likely than that.
    unknown = [one for one in reading.fields if _is_unknown(one)]
    for one in reading.holding(*layout.fallbacks):
        role = layout.fallbacks[one.quantity]
        if not one.role and role not in reading.roles and not unknown and not _needs_met(reading):
            one.role = role
            if not one.heading.by_case:
                text = Message("question.column_taken", column=one.title, role=role_label(role))
                reading.inquiry.confirm(f"column_{one.index + 1}", text)
    _take_ends_by_position(reading)
    beside = [(role,) for given, role in layout.wanted_beside.items() if given in reading.roles]
    for group in (*beside, *layout.wanted):
        for one in unknown:
            if (
                not one.role
                and set(group).isdisjoint(reading.roles)
                and not _was_asked(reading, one)
                and _may_hold(group[0], one)
            ):
                text = Message("question.unknown_column", column=one.title, role=role_label(group[0]))
                choices = {"skip": Message("choice.do_not_read"), "read": role_label(group[0])}
                if reading.inquiry.ask(f"column_{one.index + 1}", text, choices) == "read":
                    one.take(group[0])


def _was_asked(reading: Reading, one: Field) -> bool:
    return f"column_{one.index + 1}" in reading.inquiry.questions


def _is_unknown(one: Field) -> bool:
    """A column of numbers that is not read, and whose heading is not wholly understood."""
    set_aside = not one.heading.tags.isdisjoint(("foreign", "aside")) or one.quantity == "pole"
    return one.numeric and not (one.role or one.counts_rows or set_aside) and (not one.quantity or bool(one.unknown))


def _take_ends_by_position(reading: Reading) -> None:
    ends = reading.fields[:2]
    unnamed = len(ends) == 2 and not any(one.role or one.quantity for one in ends)
    if unnamed and "dh" in reading.roles and {"from", "to"}.isdisjoint(reading.roles):
        for one, role in zip(ends, ("from", "to"), strict=True):
            one.take(role)
        reading.inquiry.confirm("ends", Message("question.ends", start=ends[0].title, end=ends[1].title))


def _may_hold(role: str, one: Field) -> bool:
    if set(one.sample) <= TURKISH_MERIDIANS and role != "length":
        return False  # it is asked about as a zone
    return not one.has_minus if role == "length" else is_plausible(role, one)


def _needs_met(reading: Reading) -> bool:
    return all(any(set(group) <= set(reading.roles) for group in need) for need in reading.layout.needs)


def _needs(layout: Layout) -> tuple[tuple[tuple[str, ...], ...], ...]:
    if len(layout.names) == 1:
        return layout.needs
    return ((layout.names, ("id", "back")) if "back" in layout.roles else (layout.names,), *layout.needs)


def _nearness(group: tuple[str, ...], roles: list[str]) -> tuple[int, bool]:
    """How likely it is that the table was meant to have these roles. Without readings, it is no level book."""
    if "back" in group and {"back", "fore", "intermediate"}.isdisjoint(roles):
        return -1, False
    return len(set(group) & set(roles)), "back" in group


def check(reading: Reading) -> None:
    roles, fields = reading.roles, reading.fields
    for one in fields:
        if one.role and one.role not in reading.layout.all_roles:
            raise GeocoreError("error.choice", value=one.role, choices=reading.layout.all_roles)
        first = fields[roles.index(one.role)]
        if one.role not in ("", "id", *TEXT_ROLES) and first is not one:
            raise GeocoreError("error.role_twice", first=first.title, second=one.title, role=role_label(one.role))
    for groups in _needs(reading.layout):
        if not any(set(group) <= set(roles) for group in groups):
            closest = max(groups, key=lambda group: _nearness(group, roles))
            missing = [role_label(role) for role in closest if role not in roles]
            facts = {"roles": missing, "line": reading.sheet.lines[0], "count": len(roles)}
            if reading.layout.two_sided and not any(role.startswith("dst_") for role in roles):
                raise GeocoreError("error.one_side", text=Message("error.missing_columns", **facts))
            raise GeocoreError("error.missing_columns", **facts)
