# What type checkers see in place of the lazy `__getattr__`, so that they catch a misspelt name.

from agents import *
from policies import *
from scenarios import *
from sim import *

__version__: str
