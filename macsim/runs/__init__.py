"""One run or many: the cache, threads, a cluster, and estimates over futures."""
