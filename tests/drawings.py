"""What the tests of drawings share."""

import numpy as np

from tests.support import as_text, job

SIMILARITY = 1.0003 * np.exp(0.52j), 1234.5 - 876.25j  # a factor and a shift, for east + i·north
_COMMON = np.array([0, 3e3, 3e3j, 3e3 + 3e3j, 1e3 + 2e3j]) + 489_500 + 4_132_500j


def similar(points):
    return SIMILARITY[0] * points + SIMILARITY[1]


def sheared(points):
    return similar(points) + 2e-4 * (points - _COMMON[0]).conj()


def common_points(move=similar):
    """Exact ones, from which a fit finds this motion again."""
    moved = move(_COMMON)
    return as_text("id,src_east,src_north,dst_east,dst_north", _COMMON.real, _COMMON.imag, moved.real, moved.imag)


def transformed(files, move=similar, **options):
    """The report of a fit that is applied to these files."""
    return job("transform", common=common_points(move), drawing=files, **options).run()


def converted(files, source, target, **options):
    return job("convert", drawing=files, from_=source, to=target, **options).run()


def plain_dxf(*entities):
    """Each entity is its groups on one line, with "|" between codes and values."""
    groups = ["0|SECTION|2|ENTITIES", *entities, "0|ENDSEC|0|EOF|"]
    return "|".join(groups).replace("|", "\n").encode()


def ring(corners, bulges=(), layer="P"):
    bulges = [*bulges, *[0] * len(corners)]
    groups = (
        f"10|{complex(one).real!r}|20|{complex(one).imag!r}|42|{bulge}"
        for one, bulge in zip(corners, bulges, strict=False)
    )
    return f"0|LWPOLYLINE|8|{layer}|90|{len(corners)}|70|1|" + "|".join(groups)
