"""The textbook p-median model, solved by HiGHS."""

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint, milp


def textbook(cost, k, **options):
    """``cost`` is sites by zones. A variable for each site, and then for each site and zone."""
    sites, zones = cost.shape
    each_site = sparse.kron(sparse.eye(sites), np.ones((zones, 1)))
    each_zone = sparse.kron(np.ones((1, sites)), sparse.eye(zones))
    is_site = np.arange(sites + cost.size) < sites
    rules = [
        LinearConstraint(is_site[None] * 1.0, k, k),
        LinearConstraint(sparse.hstack([sparse.csr_matrix((zones, sites)), each_zone]), 1, 1),
        LinearConstraint(sparse.hstack([-each_site, sparse.eye(cost.size)]), ub=0),
    ]
    costs = np.append(np.zeros(sites), cost)
    return milp(costs, constraints=rules, integrality=is_site, bounds=(0, 1), options=options)


def least_sum(cost, k):
    return textbook(cost, k, mip_rel_gap=0).fun
