ecgz_sources(
  DECODER batch.c catalog.c catalog_codes.c checksum.c chunk.c decoder_inspect.c decoder_open.c
          decoder_read.c fields.c index.c run.c salvage.c side.c signal_codes.c source.c stream.c
          version.c
  FULL emitter.c encoder.c reached.c writer.c)
