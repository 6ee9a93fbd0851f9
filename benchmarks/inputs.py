"""Inputs built from their definitions."""

import random
from itertools import product
from math import prod
from pathlib import Path

import networkx

import m2bridge
from benchmarks.harness import signed

EXAMPLES = Path(__file__).parents[1] / "examples"
CODES = Path(__file__).with_name("codes")
EXAMPLE_6_2 = m2bridge.read(EXAMPLES / "example-6.2.csv")
EXAMPLE_6_6 = m2bridge.read(EXAMPLES / "example-6.6.csv")
PETERSEN = signed(networkx.petersen_graph(), 1)
K6 = signed(networkx.complete_graph(6))


def reed_muller(prime, degree, variables):
    points = list(product(range(prime), repeat=variables))
    monomials = [exponents for exponents in points if sum(exponents) <= degree]
    return m2bridge.LinearCode(
        [[prod(map(pow, p, e)) % prime for p in points] for e in monomials], prime
    )


def random_code(length, dimension, prime):
    rng = random.Random(0)
    return m2bridge.LinearCode(
        [[rng.randrange(prime) for _ in range(length)] for _ in range(dimension)], prime
    )


def random_graph(vertices, edges, negative=0.5):
    return signed(networkx.gnm_random_graph(vertices, edges, seed=1), negative)


def chain_of_blocks(count, negative):
    """Copies of K4 that share a vertex with the next."""
    edges = [
        (3 * i + u, 3 * i + v) for i in range(count) for u, v in networkx.complete_graph(4).edges
    ]
    return signed(networkx.Graph(edges), negative)


def write(subject, path):
    if isinstance(subject, m2bridge.SignedGraph):
        path.write_text("u,v,sign\n" + "".join(f"{u},{v},{sign}\n" for u, v, sign in subject.links))
    else:
        path.write_text(f"matrix({subject.field}, {[list(row) for row in subject.rows]})")
    return path
