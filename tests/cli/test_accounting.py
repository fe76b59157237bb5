"""A reader checks its guess against the rest of the file: every number is used, named as set aside, or refused."""

import time
from pathlib import Path

import pytest

from support import check, codes, run, run_json

# Each has the correlation -0.4, and so the smallest eigenvalue 0.6.
READABLE = {
    "comma in a sentence": "Events: 5400, bins: 2\n\n   p     q\np  1.0  -0.4\nq  -0.4  1.0\n",
    "decimal comma in a sentence": "made with version 2,5 of it\n   p     q\np  1.0  -0.4\nq  -0.4  1.0\n",
    "title with a colon": "our best estimate:\np 4 -4\nq -4 25\n",
    "title of a covariance": "result of fit\np 4 -4\nq -4 25\n",
    "title with a role": "final result here\np 1 -0.4\nq -0.4 1\n",
    "PDG's heading in a title": "GLOBAL FIT INFORMATION\n\n   p  q\np  1\nq  -0.4  1\n",
    "PDG cited": "# Citation: S. Navas et al. (Particle Data Group)\n,p,q\np,1,-0.4\nq,-0.4,1\n",
    "brackets in a comment": "# range = [0, 5]\n,p,q\np,1,-0.4\nq,-0.4,1\n",
    "Python's prompts": ">>> m = np.array([\n...   [4, -4],\n...   [-4, 25]\n... ])\n",
    "IPython's prompts": "In [3]: m = [[4, -4],\n   ...:      [-4, 25]]\n",
    "R's prompts": "> m <- matrix(c(4, -4,\n+               -4, 25), 2)\n",
    "SAS": "s = {4 -4,\n     -4 25};\n",
    "Stata": "matrix V = (4, -4 \\ -4, 25)\n",
    "a pair as a call": "rho(B(e), tau) = -0.4\n",
    "a pair in percent": "corr(p,q): -40%\n",
    "covariances as calls": "cov(p, p) = 4\ncov(p, q) = -4\ncov(q, q) = 25\n",
    "labels below 1": "z,0.15,0.7\n0.15,4e-3,-4e-3\n0.7,-4e-3,25e-3\n",
    "falling labels": "z,0.7,0.15\n0.7,1,-0.4\n0.15,-0.4,1\n",
    "labels with no corner": "     0.15 0.7\n0.15 1 -0.4\n0.7 -0.4 1\n",
    "labels from pandas": ",0.15,0.7\n0.15,1.0,-0.4\n0.7,-0.4,1.0\n",
    "slices": "        bin 1  \\\nbin 1     1.0\nbin 2    -0.4\n\n        bin 2\nbin 1    -0.4\nbin 2     1.0\n",
    "R's slices": "      long bin 1\nlong bin 1 1.0\nb 2       -0.4\n     b 2\nlong bin 1 -0.4\nb 2  1.0\n",
    "an aliased coefficient": "      p  z    q\np   4.0 NA -4.0\nz    NA NA   NA\nq  -4.0 NA 25.0\n",
    "a covariance from a Fisher matrix": "# Covariance, from the Fisher matrix\n4 -4\n-4 25\n",
}


def test_a_heading_says_which_pairs_are_left_out():
    pairs = "corr(a, b) 0.6\ncorr(b, c) -0.8\n"
    assert "missing_pair" in codes(check("-", input=pairs))
    table = check("-", input="Correlations greater than 0.3\n" + pairs)
    assert table["min_eigenvalue"] == 0 and "anything below 0.3" in table["reading"][-1]


A, B = "[[4, -4], [-4, 25]]", "[[1.5, 0.3], [0.3, 1.5]]"


ROWS = ["3.01,0.52", "2.98,0.49", "3.03,0.51", "2.99,0.50", "3.00,0.47"]
