# The one list of sim's public names. Type checkers and lazy-loader both read it.

from .advice.advising import advise as advise
from .advice.replay import replay as replay
from .engine.rules import AuctionRule as AuctionRule
from .engine.rules import FirstPrice as FirstPrice
from .engine.rules import Sale as Sale
from .engine.rules import SecondPrice as SecondPrice
from .engine.rules import Simultaneous as Simultaneous
from .explanation import explain as explain
from .market import Market as Market
from .market import exploitability as exploitability
from .results.run import Run as Run
from .running import run as run
from .sales.fitting import fit_prices as fit_prices
from .sales.model import PriceModel as PriceModel
from .storage.export import export_csv as export_csv
from .storage.run_folder import open_run as open_run
from .studies.comparison import compare as compare
from .studies.designs import designs as designs
from .studies.reproduction import reproduce as reproduce
from .studies.sweep import sweep as sweep
from .theory.equilibrium import equilibrium as equilibrium
from .theory.optimum import optimum as optimum
from .theory.private.equilibrium import private_equilibrium as private_equilibrium
from .theory.vcg import vcg as vcg
from .views import plots as plots
from .views.pages.writing import report as report
