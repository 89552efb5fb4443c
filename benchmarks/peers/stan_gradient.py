"""The Stan program's log density and gradient, compiled with the Stan that httpstan ships.

This is BridgeStan's job, but its package holds no Stan and downloads one when it is first used.
"""

import ctypes
import json
import subprocess
from importlib.resources import files
from pathlib import Path

import numpy as np
from common import START
from stan_program import PROGRAM, data

STAN = files("httpstan")
FLAGS = "-std=c++17 -O3 -march=native -w -shared -fPIC -D_REENTRANT -DSTAN_THREADS"
FLAGS += " -DBOOST_DISABLE_ASSERTS -DSTAN_NO_RANGE_CHECKS -DNDEBUG -ftls-model=initial-exec"

Path("model.stan").write_text(PROGRAM, encoding="utf-8")
subprocess.run([STAN / "stanc", "model.stan"], check=True)
source = Path(__file__).with_suffix(".cpp")
linked = [STAN / "lib" / "libtbb.so.2", f"-Wl,-rpath,{STAN / 'lib'}"]
headers = ["-I.", f"-I{STAN / 'include'}"]
subprocess.run(["g++", *FLAGS.split(), *headers, source, *linked, "-o", "model.so"], check=True)

library = ctypes.CDLL("./model.so")
library.construct.restype, library.log_density.restype = ctypes.c_void_p, ctypes.c_double
given = json.dumps(data(np.zeros(len(START)), np.eye(len(START))))
model = ctypes.c_void_p(library.construct(given.encode()))
position, gradient = np.empty((2, len(START)))
pointers = position.ctypes.data_as(ctypes.c_void_p), gradient.ctypes.data_as(ctypes.c_void_p)


def density(z):
    position[:] = z
    return library.log_density(model, *pointers), gradient.copy()
