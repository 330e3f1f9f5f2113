"""The shortest open path through a matrix of distances: 3-opt local search, restarted by small random kicks."""

import math
import random
import time
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from tidalpy.seriation.arrays import Floats
from tidalpy.seriation.progress import Progress, unwatched

_NEAREST = 5
_SPANNING_TREES = 2
_KICKS_PER_STOP = 12
_KICK_REACH = 50
_SHARE_OF_LONG_KICKS = 0.5
_LEAST_GAIN = 1e-9


def path_loss(distances: Floats, order: ArrayLike) -> float:
    """Return the sum of the distances between neighbours in `order`."""
    stops = np.asarray(order, dtype=int)
    return float(distances[stops[:-1], stops[1:]].sum(dtype=np.float64))


def _candidates(distances: Floats) -> list[list[int]]:
    """For each stop, the others worth joining it to, nearest first.

    Timbres come in tight clusters, whose nearest neighbours never lead out. Minimum spanning trees supply the bridges.
    """
    count = len(distances)
    links: list[set[int]] = [set() for _ in range(count)]
    for _ in range(_SPANNING_TREES):
        reach, parent, outside = np.full(count, np.inf), np.zeros(count, int), np.ones(count, bool)
        stop = 0
        for _ in range(count - 1):
            outside[stop], reach[stop] = False, np.inf
            row = distances[stop].copy()
            row[list(links[stop])] = np.inf
            closer = outside & (row < reach)
            reach[closer], parent[closer] = row[closer], stop
            stop = int(reach.argmin())
            if reach[stop] == np.inf:
                break
            links[stop].add(int(parent[stop]))
            links[parent[stop]].add(stop)
    for stop, row in enumerate(distances):
        links[stop].update(np.argsort(row, kind="stable")[: _NEAREST + 1].tolist())
    return [sorted(near - {stop}, key=distances[stop].__getitem__) for stop, near in enumerate(links)]


def _nearest_neighbour_path(distances: Floats) -> list[int]:
    visited = np.zeros(len(distances), np.float32)
    path = [int(distances.sum(axis=1).argmax())]
    for _ in range(len(distances) - 1):
        visited[path[-1]] = np.inf
        path.append(int((distances[path[-1]] + visited).argmin()))
    return path


class _Tour:
    """A closed tour with one extra stop at no distance from any other, where it opens into a path."""

    def __init__(self, distances: Floats) -> None:
        self.gap = len(distances)
        self.size = self.gap + 1
        self._places = np.arange(self.size)
        self.state = np.array([[*_nearest_neighbour_path(distances), self.gap]] * 2)
        self.state[1, self.state[0]] = self._places
        # Memory views give Python numbers as quickly as lists do, while numpy moves whole stretches.
        self.stops, self.place = self.state[0].data, self.state[1].data
        self._distances = np.pad(distances, (0, 1))
        self.rows: list[Sequence[float]] = [row.data for row in self._distances]
        near = [[self.gap, *others] for others in _candidates(distances)]
        near.append([])
        self.near = [[(other, self.rows[stop][other]) for other in others] for stop, others in enumerate(near)]

    def path(self) -> list[int]:
        return list(np.roll(self.state[0], -self.place[self.gap])[1:].tolist())

    def exchange(self, a: int, b: int, c: int, d: int) -> None:
        """Replace links a-b and c-d, which point the same way, by a-c and b-d."""
        first, last = sorted((self.place[b], self.place[c]))
        if first <= self.place[a] <= last:
            first, last = sorted((self.place[a], self.place[d]))
        stretch = self.state[0, first : last + 1]
        stretch[:] = stretch[::-1]
        self.state[1, stretch] = self._places[first : last + 1]

    def _improve_from(self, t1: int, way: int) -> tuple[float, tuple[int, ...]]:
        """Make the first gainful move that drops the link from t1 and one or two more. Return the gain and ends."""
        stops, place, rows, near, size = self.stops, self.place, self.rows, self.near, self.size
        origin = place[t1] + way
        t2, from_t1 = stops[origin % size], rows[t1]
        for t3, added in near[t2]:
            gain = from_t1[t2] - added
            if gain <= _LEAST_GAIN:
                break
            depth = (place[t3] - origin) * way % size
            if depth == 1:
                continue
            for side in (-way, way):
                t4 = stops[(place[t3] + side) % size]
                open_gain = gain + rows[t3][t4]
                if side != way and open_gain - from_t1[t4] > _LEAST_GAIN:
                    self.exchange(t1, t2, t4, t3)
                    return open_gain - from_t1[t4], (t1, t2, t3, t4)
                for t5, second in near[t4]:
                    if open_gain - second <= _LEAST_GAIN:
                        break
                    if t5 == t3:
                        continue
                    inside = (place[t5] - origin) * way % size <= depth
                    if side != way:
                        turns: tuple[int, ...] = (way if inside else -way,)
                    elif inside:
                        turns = (way,) if t5 == t2 else (way, -way)
                    else:
                        continue
                    for turn in turns:
                        t6 = stops[(place[t5] + turn) % size]
                        total = open_gain - second + rows[t5][t6] - from_t1[t6]
                        if total > _LEAST_GAIN:
                            self._reconnect((t1, t2, t3, t4, t5, t6), side == way, turn == way)
                            return total, (t1, t2, t3, t4, t5, t6)
        return 0.0, ()

    def _reconnect(self, ends: tuple[int, ...], t4_follows: bool, t6_follows: bool) -> None:
        """Replace links t1-t2, t3-t4 and t5-t6 by t2-t3, t4-t5 and t6-t1."""
        t1, t2, t3, t4, t5, t6 = ends
        if not t4_follows:
            self.exchange(t1, t2, t4, t3)
            self.exchange(t1, t4, t6, t5)
        elif t6_follows:
            self.exchange(t1, t2, t3, t4)
            self.exchange(t1, t3, t6, t5)
            self.exchange(t3, t5, t2, t4)
        else:
            self.exchange(t1, t2, t6, t5)
            self.exchange(t2, t5, t3, t4)

    def descend(self, starts: Iterable[int], deadline: float) -> float:
        """Improve until nothing near a changed link can be improved. Return the gain."""
        pending, total = dict.fromkeys(starts), 0.0
        while pending and time.monotonic() < deadline:
            stop, _ = pending.popitem()
            for way in (1, -1):
                gain, touched = self._improve_from(stop, way)
                if touched:
                    total += gain
                    pending.update(dict.fromkeys(touched))
                    break
        return total

    def _cuts(self, chance: random.Random) -> list[int]:
        """Four places in order: close together, or else at long links, which rearranges whole clusters."""
        if chance.random() < _SHARE_OF_LONG_KICKS:
            links = self._distances[self.state[0], np.roll(self.state[0], -1)] + _LEAST_GAIN
            links[[self.place[self.gap] - 1, self.place[self.gap]]] = links.max()
            cuts = set(links.cumsum().searchsorted([chance.random() * links.sum() for _ in range(4)]).tolist())
            if len(cuts) == 4:
                return sorted(cuts)
        origin = chance.randrange(self.size)
        return [origin + offset for offset in sorted(chance.sample(range(min(self.size, _KICK_REACH)), 4))]

    def kick(self, chance: random.Random) -> tuple[float, list[int]]:
        """Put three neighbouring stretches in reverse order, which 3-opt cannot undo. Return the cost and the ends."""
        cuts = self._cuts(chance)
        ends = a, b, c, d, e, f, g, h = [self.stops[(cut + after) % self.size] for cut in cuts for after in (0, 1)]
        self.exchange(a, b, g, h)
        self.exchange(a, g, f, e)
        self.exchange(g, e, d, c)
        self.exchange(e, c, b, h)
        rows = self.rows
        dropped = rows[a][b] + rows[c][d] + rows[e][f] + rows[g][h]
        return rows[a][f] + rows[g][d] + rows[e][b] + rows[c][h] - dropped, ends


def checked_distances(distances: ArrayLike) -> Floats:
    matrix = np.ascontiguousarray(distances, dtype=np.float32)
    if matrix.ndim != 2 or not np.array_equal(matrix, matrix.T) or not np.isfinite(matrix).all() or (matrix < 0).any():
        raise ValueError("distances must be a symmetric square matrix of finite numbers, none below 0")
    return matrix


def order_sequence(
    distances: ArrayLike, *, seed: int = 0, seconds: float = math.inf, progress: Progress = unwatched
) -> list[int]:
    """Return the order of the rows in which neighbours are closest.

    The search makes a fixed number of kicks, so a seed always gives the same order unless `seconds` run out first.
    """
    began = time.monotonic()
    matrix = checked_distances(distances)
    if len(matrix) < 3:
        return list(range(len(matrix)))
    tour, chance, deadline = _Tour(matrix), random.Random(seed), began + seconds
    tour.descend(range(tour.size), deadline)
    best, kicks = tour.state.copy(), _KICKS_PER_STOP * tour.size
    for kick in range(kicks):
        if (now := time.monotonic()) >= deadline:
            break
        progress("ordering", max(kick / kicks, (now - began) / seconds))
        cost, ends = tour.kick(chance)
        if tour.descend(ends, deadline) >= cost:
            best[:] = tour.state
        else:
            tour.state[:] = best
    return tour.path()
