"""A script that outlives `mec`, however that is killed: it stops Coq, and removes Coq's folder.

It leads the process group in which Coq runs. Its standard input ends when its parent does.
"""

import os
import shutil
import signal
import sys

if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    sys.stdin.read()
    os.killpg(os.getpid(), signal.SIGTERM)
    shutil.rmtree(sys.argv[1], ignore_errors=True)
