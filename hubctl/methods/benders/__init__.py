"""Benders decomposition: chapter 4 of Taherkhani (2019).

solve, loop                    the method, and its loop
master, master_lp, proposals   the master problem, and how hub sets are drawn from it
subproblem, cuts               a hub set's score, and the inequality that it gives
phase_two                      from the open hubs' prices to a cut
knapsacks, matching, pareto    the kernels of its three variants
ascent                         the kernel that makes the cuts of `method: auto` stronger
"""
