ecgz_sources(FULL annotations.c edf.c header.c plan.c read.c restore.c scale.c write.c)
