"""The bipartite flow that uplift and the sweep share for transversal matroids."""
