"""The independent loops of a network, each as short as it can be."""

from geocore.arrays import Array


def short_cycles(count: int, starts: list[int], ends: list[int]) -> list[list[int]]:
    """Rebuild the graph point by point, breadth first.

    A point's first section attaches it. Each further one closes the loop with the fewest sections
    in what is built so far; as it holds a section that no earlier loop has, it is independent.
    """
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for start, end in zip(starts, ends, strict=True):
        neighbours[start].append(end)
        neighbours[end].append(start)
    built: list[list[int]] = [[] for _ in range(count)]
    state = [0] * count  # 1 waiting, 2 built
    cycles = []
    for root in range(count):
        queue = [] if state[root] else [root]
        for point in queue:
            own = built[point]
            for other in neighbours[point]:
                if state[other] == 2:
                    if own:
                        cycles.append(_shortest_path(built, point, other))
                    own.append(other)
                    built[other].append(point)
                elif not state[other]:
                    state[other] = 1
                    queue.append(other)
            state[point] = 2
    return cycles


def _shortest_path(graph: list[list[int]], start: int, end: int) -> list[int]:
    """Breadth first from both ends, which are known to be connected."""
    near, far, near_edge, far_edge = {start: -1}, {end: -1}, [start], [end]
    while True:
        if len(near_edge) + len(graph[near_edge[0]]) > len(far_edge) + len(graph[far_edge[0]]):
            near, far, near_edge, far_edge = far, near, far_edge, near_edge
        edge = []
        for point in near_edge:
            for other in graph[point]:
                if other in far:
                    return trace(near, point)[::-1] + trace(far, other)
                if other not in near:
                    near[other] = point
                    edge.append(other)
        near_edge = edge


def trace(came_from: dict[int, int] | Array, point: int) -> list[int]:
    path = []
    while point >= 0:
        path.append(point)
        point = came_from[point]
    return path
