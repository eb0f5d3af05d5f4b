"""The search for `multimodal`.

search       the tree over the hubs, then the air links, then all the rest
bounds       quick bounds for a set of hubs, and for its air links
backbone     hubs and links, and the paths over them
branches     the bound and the branching on one backbone
allocation   a bound on the cost of giving each node one hub
"""
