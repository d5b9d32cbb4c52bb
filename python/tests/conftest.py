import os

import numpy as np
import pytest

os.environ.setdefault("OMP_NUM_THREADS", "1")


@pytest.fixture
def job():
    """A pinned dimer."""
    return {
        "units": "natural",
        "temperature": 1,
        "system": {"hamiltonian": np.array([[1, 0.5], [0.5, 0]])},
        "baths": [
            {
                "coupling": "sites",
                "spectral_density": {"type": "drude", "reorganization": 0.1, "cutoff": 1.5},
                "expansion": {"method": "pade", "terms": 1, "terminator": True},
            }
        ],
        "hierarchy": {"depth": 3},
        "initial": {"site": 1},
        "time": {"end": 4, "output_step": 1},
        "task": {"type": "dynamics"},
    }


@pytest.fixture
def endless(job):
    """A job that would take hours."""
    ring = {"ring": {"sites": 8, "hopping": 1}}
    return {**job, "system": ring, "hierarchy": {"depth": 4}, "time": {"end": 1e6, "output_step": 100}}
