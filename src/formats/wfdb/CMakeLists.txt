ecgz_sources(FULL annotation_model.c annotations.c flac.c frames_in.c frames_out.c header.c parser.c
                  read.c record.c restore.c sample_format.c segment.c side.c signal_line.c start.c
                  survey.c template.c wfdb.c write.c)
ecgz_depends(flac libflac-dev)
