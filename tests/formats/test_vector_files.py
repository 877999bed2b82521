"""Files of GNSS vectors."""

import re

import numpy as np
import pytest

from geocore.formats.files import Decoded, decode
from geocore.formats.joined import join_files
from tests.formats.test_raw_files import outcomes, real
from tests.network.simulated import as_list, combined
from tests.support import asked, close, job, numbers, reference, refused, rows, run

XYZ = "x", "y", "z"


def victoria(extension):
    return decode(reference(f"networks/gnss/victoria.{extension}").read_bytes()).text


def places(result):
    return {row["id"]: numbers([row], *XYZ)[0] for row in result["points"]}


def test_tdef():
    known = "id,lat,lon,h\nMYRT,-36.557956214,146.722203452,227.1787"
    for given in ({"points": known}, {}):
        result = run("network", observations=real("trimble_tdef.asc"), **given)
        assert (len(result["vectors"]), len(result["points"]), result["dof"]) == (31, 11, 63)
        close(result["global_test"], 101.56, 0.005)
        close(places(result)["BEEC"] - places(result)["MYRT"], [-8626.8316, 12583.9090, 18752.6096], 1e-4)


def test_tdef_vectors_that_are_disabled_damaged_or_between_antennas():
    text = real("trimble_tdef.asc")
    assert len(run("network", observations=text.replace(":E:Static", ":D:Static", 2))["vectors"]) < 31
    result = run("network", observations=text.replace(":-8628.7131:", ":-8628.7131::"))
    assert len(result["vectors"]) == 30 and "damaged, and are left out: 52." in result["warnings"]
    with refused("GPSVectors=APCToAPC"):
        run("network", observations=text.replace("MarkToMark", "APCToAPC"))


def test_dna_with_its_cluster_and_weighted_positions():
    """Its vectors are in three frames, which costs 1.5 mm."""
    both = join_files([(f"victoria.{one}", Decoded(victoria(one))) for one in ("stn", "msr")]).text
    for text, question in ((victoria("msr"), "frames"), (both, "frames_file2")):
        result, expected = run("network", observations=text), rows(victoria("csv"))
        assert (len(result["vectors"]), result["dof"], list(asked(result))) == (133, 288, [question])
        close(result["global_test"], 335.45, 0.005)
        close([places(result)[row["id"]] for row in expected], numbers(expected, *XYZ), 0.0016)


def test_dna_records_that_are_ignored_or_not_read():
    text = victoria("msr").replace("G 324900360           MYRT", "G*324900360           MYRT", 1)
    result = run("network", observations=text + "\nS 324900360           BEEC" + " " * 40 + "24234.1 0.01")
    assert len(result["vectors"]) == 132 and "unread" in asked(result)
    with refused("observation"):
        run("network", observations=victoria("stn"))


def ski(survey):
    lines = ["@%Unit:                m", "@%Coordinate type:     Cartesian", "@%Reference ellipsoid: WGS 1984"]
    for one in survey.observations:
        cofactors = (np.asarray(one.sigma) if np.ndim(one.sigma) == 2 else np.diag(one.sigma**2)) / 0.4**2
        lines += [
            f"@+{one.start:<16}" + "".join(f"{value:15.4f}" for value in (4_150_000, 2_850_000, 3_900_000)),
            f"@-{one.end:<16}" + "".join(f"{value:17.8f}" for value in one.value),
            "@=    0.4000" + "".join(f"{value:18.14f}" for value in cofactors[np.triu_indices(3)]),
            "@:       1.5000        0.0000",
        ]
    return "\n".join(lines) + "\n"


@pytest.fixture
def vectors():
    survey = combined()
    survey.observations = [one for one in survey.observations if one.kind == "vector"]
    known = "id,east,north,h\nK1,{},{},{}".format(*survey.points["K1"])
    return survey, {"points": known, "system": "TUREF/TM33"}


def test_ski_cofactors_are_scaled_by_the_square_of_m0(vectors):
    survey, given = vectors
    table = re.sub(r"\A.*\n", "", as_list(survey.observations))
    found, expected = (run("network", observations=text, **given) for text in (ski(survey), table))
    for keys, tolerance in ((("east", "north", "height"), 1e-6), (("sigma_east", "sigma_up"), 1e-8)):
        close(numbers(found["points"], *keys), numbers(expected["points"], *keys), tolerance)
    close(found["m0"], expected["m0"], 1e-5)


def test_ski_without_its_cofactors_or_in_other_units(vectors):
    survey, given = vectors
    own = job("network", observations=re.sub(r"@=.*\n", "", ski(survey), count=1), **given)
    assert "left out: 4, 5." in own.run().open_questions[0].text()
    with refused("Coordinate type:     Geodetic"):
        run("network", observations=ski(survey).replace("Cartesian", "Geodetic"))


def test_damaged_vector_files_end_in_a_result_or_a_clear_error(vectors):
    survey, given = vectors
    assert len(outcomes(ski(survey), 1, 40, **given)) > 1
    clusters = victoria("msr")
    assert outcomes(clusters[: clusters.index("\n") + 1] + clusters[clusters.index("\nX ") :], 1, 30)
