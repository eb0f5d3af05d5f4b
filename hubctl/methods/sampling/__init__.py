"""The methods of the uncertain models.

uncertain, comparison   the entry points; `uncertain` also solves given demand scenarios
saa, evaluation         sample average approximation, and what its hubs are worth
stopped                 the answer of a sampling run that is stopped
hindsight, shortlist    the best profits that a regret is measured against
solver                  many samples of one problem, one after another
solution                the parts that all stored solutions have
"""
