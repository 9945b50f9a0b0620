"""The Schulze method on square matrices, after Arora, Eppstein and Huynh,
*Fast Schulze Voting Using Quickselect*.

`links[i, j]` is the weight of the link from entrant i to entrant j, and the diagonal is ignored.
B(x, y) is the weight of the weakest link on the strongest path from x to y, and x beats y when
B(x, y) > B(y, x). Nothing here knows names, files or data frames.
"""
