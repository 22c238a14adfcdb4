ecgz_sources(FULL raw.c read.c write.c)
