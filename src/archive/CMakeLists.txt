ecgz_sources(FULL archive_source.c choice.c compress.c decompress.c destination.c file_options.c
                  file_source.c folder.c join.c listing.c locate.c manifest.c reader.c restore.c
                  result.c side_stream.c store.c text_model.c view.c)
ecgz_depends(libzstd libzstd-dev)
