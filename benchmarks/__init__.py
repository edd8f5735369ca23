"""Speed, memory and accuracy measurements. Run each as `python -m benchmarks.MODEL.NAME`."""

import os

# As the command does. Otherwise BLAS's waiting threads count as processor time, ours and a peer's.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
