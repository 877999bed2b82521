"""The rules by which a table is read, in the order in which they are applied.

The user's choice counts first, then words, then values, and position and letter case last. A rule takes a `Reading`.
It settles something, asks through `reading.inquiry`, or refuses a contradiction. To add one, write such a function in
`rules/` and give it a row here. New words go into `vocabulary.py`, and doubts about units into `rules/units.py`.
"""

from collections.abc import Callable
from enum import Flag, auto

from geocore.formats.tables.reading import Reading
from geocore.formats.tables.rules import (
    axes,
    books,
    heights,
    hemispheres,
    levelling,
    motion,
    names,
    positional,
    roles,
    rows,
    sets,
    sides,
    sigmas,
    systems,
    units,
    zones,
)


class For(Flag):
    """The tables to which a rule applies."""

    HEADED = auto()
    BARE = auto()  # without a header
    ASSIGNED = auto()  # with roles that the user gave
    ALL = HEADED | BARE | ASSIGNED


Rules = tuple[tuple[For, Callable[[Reading], None]], ...]

# Which column plays which role.
ROLE_RULES: Rules = (
    (For.ALL, rows.confirm_splitting),  # a title that looks like data; a header with unknown words only
    (For.HEADED, axes.settle_letter_n),  # N is north beside an E, and otherwise the geoid height
    (For.HEADED, axes.settle_other_letters),
    (For.HEADED, axes.settle_westing_and_southing),
    (For.HEADED, hemispheres.find_letter_columns),
    (For.HEADED, books.settle_letters),
    (For.ALL, books.tidy_cells),
    (For.HEADED, levelling.settle_ends),  # DN and BN; Station and Target; Point 1 and Point 2
    (For.HEADED, levelling.settle_back_and_forward),  # staff readings, or the two runs of a line
    (For.HEADED, books.settle_columns),  # the distance after each reading; second readings; the reduced level
    (For.HEADED, sigmas.settle_owners),  # a σ after each velocity is that velocity's
    (For.HEADED, sigmas.settle_horizontal),  # HRMS is horizontal beside VRMS
    (For.HEADED, heights.set_poles_aside),  # the height of a pole or an antenna is not the point's
    (For.HEADED, sides.pair_columns),  # old and new, first and second, datum names; else the source comes first
    (For.HEADED, sets.pick_coordinates),  # of several sets in one list, that of the chosen system
    (For.HEADED, axes.settle_x_and_y),  # the option; else the system's area, or the digits; else their order
    (For.HEADED, heights.settle_kinds),  # GNSS or levelled, and a model's N; else the case of h and H
    (For.HEADED, roles.assign_by_heading),  # each quantity takes its role; of two for one role, the plainer
    (For.HEADED, names.choose),  # the name or its parts, the code and the description
    (For.HEADED | For.ASSIGNED, roles.ask_about_unknown_words),
    (For.HEADED, roles.ask_about_open_roles),  # a doubtful or unknown column may be what is missing
    (For.HEADED, heights.ask_about_kind),  # Kot or H where an ellipsoidal height is needed
    (For.BARE, positional.assign_by_position),  # the documented order, where the values allow no other
    (For.BARE, levelling.find_length_before_dh),
    (For.BARE, axes.ask_about_north_first),
    (For.ALL, roles.check),
    (For.ALL, rows.leave_out_disabled),  # rows that are switched off in a column, or hidden in the workbook
    (For.ALL, books.leave_out_checks),
)

# What the numbers of those columns are. They are converted between the two lists.
UNIT_RULES: Rules = (
    (For.ALL, units.name_systems_unit),
    (For.ALL, units.check_stated),  # a unit must suit its role; an option that loses to it says so
    (For.ALL, units.take_from_column),
    (For.ALL, units.take_from_options),
    (For.ALL, units.take_from_system),  # a grid in feet; a datum in gon
    (For.ALL, units.take_from_fit),
    (For.ALL, units.share_between_columns),
    (For.ALL, units.take_from_titles),
    (For.ALL, units.judge_by_values),
    (For.ALL, units.ask_which_foot),
)

# What the converted values, the headings and the options say about each other.
VALUE_RULES: Rules = (
    (For.ALL, hemispheres.apply_from_headings),
    (For.ALL, hemispheres.apply_from_columns),
    (For.ALL, hemispheres.apply_from_titles),
    (For.ALL, levelling.apply_sign_column),
    (For.ALL, levelling.ask_about_direction),
    (For.ALL, books.settle_signs),
    (For.ALL, heights.ask_about_no_data),  # −9999
    (For.ALL, sigmas.bring_to_one_sigma),  # 2σ and 95 %; a horizontal RMS is shared between two axes
    (For.ALL, heights.subtract_pole),
    (For.ALL, systems.compare_headings),  # a datum or zone in a heading, against the chosen system
    (For.ALL, systems.compare_columns),
    (For.ALL, systems.compare_titles),
    (For.ALL, motion.add_days_to_years),
    (For.ALL, motion.take_epoch_from_headings),
    (For.ALL, motion.take_epoch_from_titles),
    (For.ALL, motion.ask_about_plate),  # velocities relative to Eurasia
    (For.ALL, zones.compare_columns),
    (For.ALL, zones.ask_about_band_s),
    (For.HEADED | For.BARE, sides.ask_about_shift),  # ED50 lies some 180 m north of ITRF96 in Türkiye
    (For.ALL, rows.warn_of_loose_solutions),  # a controller's "float" or "single"
)


def apply_rules(rules: Rules, reading: Reading) -> None:
    kind = For.HEADED if reading.sheet.header else For.BARE
    for tables, rule in rules:
        if (For.ASSIGNED if reading.assigned else kind) in tables:
            rule(reading)
