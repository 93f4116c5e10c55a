"""Long work in numbered jobs: on every core or a cluster, saved as it goes."""
