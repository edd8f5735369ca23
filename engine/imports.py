"""arch is slow to import, so it is imported on first use, and by one thread at a time."""

import threading

# Its modules import each other, so two threads that enter by different ones can deadlock.
IMPORTING_ARCH = threading.RLock()
