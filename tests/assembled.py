"""SWIPG assembled by quadrature, straight from its bilinear form: the plain, slow version."""

import itertools

import numpy as np
from numpy.polynomial import legendre


class Swipg:
    """One phase of mobility `mobility` and weight `weight`, with p = g(x) on the given sides."""

    def __init__(self, state, order, beta, mobility, weight, sides, g):
        self.faces = [state[f"{a}_face"].values for a in "xyz"]
        self.n = [len(f) - 1 for f in self.faces]
        self.axes = [a for a in range(3) if self.n[a] > 1]
        self.weight, self.sides, self.g = np.asarray(weight), sides, g
        ranges = [range(order + 1) if a in self.axes else [0] for a in (2, 1, 0)]
        self.modes = [m[::-1] for m in itertools.product(*ranges)]
        self.eta = beta * order * (order + max(len(self.axes), 2) - 1)
        self.k = np.zeros(self.n + [3, 3])
        for a, b in itertools.product(self.axes, repeat=2):
            name = "permeability_" + "xyz"[min(a, b)] + "xyz"[max(a, b)]
            if name in state:
                self.k[..., a, b] = mobility * state[name].values.T
        self.cells = list(np.ndindex(*self.n))

    def width(self, cell):
        return np.array([self.faces[a][cell[a] + 1] - self.faces[a][cell[a]] for a in range(3)])

    def dofs(self, cell):
        return np.ravel_multi_index(cell, self.n) * len(self.modes) + np.arange(len(self.modes))

    def points(self, axis=None):
        """Gauss points of the reference cell or of a face, with weights that sum to 1."""
        s, w = legendre.leggauss(3)
        rules = [zip(s, w / 2) if a in self.axes and a != axis else [(0, 1)] for a in range(3)]
        for rule in itertools.product(*map(list, rules)):
            yield np.array([r[0] for r in rule], float), np.prod([r[1] for r in rule])

    def shape(self, cell, s):
        """The value of each mode, and K times its gradient, and the gradient."""
        value = np.array([[1, x, 1.5 * x * x - 0.5] for x in s])
        slope = np.array([[0, 1, 3 * x] for x in s]) * 2 / self.width(cell)[:, None]
        v = np.array([np.prod(value[range(3), m]) for m in self.modes])
        gradient = np.array(
            [
                [
                    np.prod([(slope if b == a else value)[b, m[b]] for b in range(3)])
                    for a in range(3)
                ]
                for m in self.modes
            ]
        )
        return v, gradient @ self.k[cell], gradient

    def face_terms(self, cell, axis, side):
        """For each point of a face: position, area, dofs, [v], {K grad v}, sigma, {K G}, [g]."""
        other = tuple(c + (2 * side - 1) * (a == axis) for a, c in enumerate(cell))
        inner = 0 <= other[axis] < self.n[axis]
        if not inner and (axis, side) not in self.sides:
            return
        pair = [(cell, side)] + ([(other, 1 - side)] if inner else [])
        delta = [self.k[c][axis, axis] for c, _ in pair]
        share = [delta[1] / sum(delta), delta[0] / sum(delta)] if inner else [1]
        sigma = (
            self.eta * len(pair) * share[0] * delta[0] / min(self.width(c)[axis] for c, _ in pair)
        )
        area = np.prod(self.width(cell)) / self.width(cell)[axis]
        for s, w in self.points(axis):
            jump, mean, gravity = [], [], 0
            for (c, end), omega in zip(pair, share):
                s[axis] = 2 * end - 1
                v, flux, _ = self.shape(c, s)
                jump.append((2 * end - 1) * v)
                mean.append(omega * flux[:, axis])
                gravity += omega * (self.k[c] @ self.weight)[axis]
            x = np.array([self.faces[a][cell[a]] for a in range(3)]) + (s + 1) / 2 * self.width(
                cell
            )
            given = 0 if inner else (2 * side - 1) * self.g(x)
            dofs = np.concatenate([self.dofs(c) for c, _ in pair])
            yield s, w * area, dofs, np.concatenate(jump), np.concatenate(
                mean
            ), sigma, gravity, given

    def solve(self):
        size = len(self.cells) * len(self.modes)
        matrix, right = np.zeros((size, size)), np.zeros(size)
        for cell in self.cells:
            own = self.dofs(cell)
            for s, w in self.points():
                _, flux, gradient = self.shape(cell, s)
                volume = w * np.prod(self.width(cell))
                matrix[np.ix_(own, own)] += volume * flux @ gradient.T
                right[own] += volume * flux @ self.weight
            for axis in self.axes:
                for side in (0, 1) if cell[axis] == 0 else (1,):
                    for _, w, dofs, jump, mean, sigma, gravity, g in self.face_terms(
                        cell, axis, side
                    ):
                        consistency = np.outer(jump, mean)
                        matrix[np.ix_(dofs, dofs)] += w * (
                            sigma * np.outer(jump, jump) - consistency - consistency.T
                        )
                        right[dofs] += w * ((sigma * jump - mean) * g - gravity * jump)
        self.solution = np.linalg.solve(matrix, right)
        return self.solution.reshape(self.n + [-1]).T

    def flux_mode(self, cell, axis, along=None):
        """The flow through a cell's high face, or its linear Legendre mode along another axis."""
        return sum(
            w
            * (1 if along is None else 3 * s[along])
            * ((sigma * jump - mean) @ self.solution[dofs] + gravity - sigma * g)
            for s, w, dofs, jump, mean, sigma, gravity, g in self.face_terms(cell, axis, 1)
        )
