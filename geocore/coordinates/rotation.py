"""Rotations of any size, in the two EPSG conventions and with PROJ's order of the axes."""

from math import atan2, cos, hypot, sin

import numpy as np

from geocore.arrays import Array, ArrayLike

CONVENTIONS = ("position_vector", "coordinate_frame")


def rotation_matrix(angles: ArrayLike) -> Array:
    """Rx·Ry·Rz in the position vector convention. The coordinate frame convention is its transpose."""
    (sx, cx), (sy, cy), (sz, cz) = ((sin(angle), cos(angle)) for angle in np.asarray(angles).tolist())
    return np.array(
        [
            [cy * cz, -cy * sz, sy],
            [cx * sz + sx * sy * cz, cx * cz - sx * sy * sz, -sx * cy],
            [sx * sz - cx * sy * cz, sx * cz + cx * sy * sz, cx * cy],
        ]
    )


def small_angle_matrix(angles: Array) -> Array:
    """The linearised matrix with which EPSG defines its parameters, position vector convention."""
    x, y, z = angles
    return np.array([[1, -z, y], [z, 1, -x], [-y, x, 1]])


def rotation_angles(matrix: Array) -> Array:
    """The angles of `rotation_matrix`.

    At gimbal lock rz is arbitrary. rx is therefore taken from what rz and ry leave, so that the
    three always give the matrix back.
    """
    y, z = atan2(matrix[0, 2], hypot(matrix[0, 0], matrix[0, 1])), atan2(-matrix[0, 1], matrix[0, 0])
    rest = matrix @ rotation_matrix([0, y, z]).T
    return np.array([atan2(rest[2, 1], rest[1, 1]), y, z])


def best_similarity(source: Array, target: Array) -> tuple[float, Array]:
    """The scale and the proper rotation that best take centred `source` to centred `target`."""
    left, values, right = np.linalg.svd(target.T @ source)
    signs = np.ones(len(values))
    signs[-1] = np.sign(np.linalg.det(left @ right))
    spread = float((source**2).sum())
    if spread == 0 or values[0] == 0:
        return 1.0, np.eye(len(values))
    return float(values @ signs) / spread, (left * signs) @ right
