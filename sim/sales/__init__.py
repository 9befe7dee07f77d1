"""From the published results of real sales to beliefs about the prices at the next one.

`reading` turns tables into lots and results. `learning` holds the statistics, which know nothing of
files. `fitting` joins the two into a `model.PriceModel`, and `checking` tries it on an unseen sale.
"""
