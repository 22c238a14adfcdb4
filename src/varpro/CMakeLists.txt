ecgz_sources(DECODER mt.c)
ecgz_sources(FULL flight.c swarm.c)
ecgz_sources(FULL mt_analysis.c mt_grid.c mt_polish.c mt_search.c mt_space.c
                  mt_kernel_portable.c mt_kernel_avx2.c mt_kernel_avx512.c)
ecgz_sources(DECODER mt.c FULL mt_space.c)
ecgz_sources(DECODER filter_bank.c hermite.c)
