import gc
import os

# As the command line does, and before numpy is imported. The workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)
