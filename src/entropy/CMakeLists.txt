ecgz_sources(DECODER models.c range_coder.c)
