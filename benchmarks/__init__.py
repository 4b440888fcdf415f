"""`make bench`. Every figure is measured beside its peer in one run, with one BLAS thread."""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
