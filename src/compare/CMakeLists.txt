ecgz_sources(FULL comparer.c pairing.c walk.c)
