% With rota.lp, this leaves no model.
away(bob,2).
