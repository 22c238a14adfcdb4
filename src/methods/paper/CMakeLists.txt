ecgz_sources(DECODER fields.c segments.c tracks.c
             FULL alignment.c budget_search.c segments_cut.c tracks_encode.c)
ecgz_sources(DECODER rational.c rational_decode.c FULL rational_encode.c shape_fit.c)
ecgz_sources(DECODER splines.c FULL knot_removal.c spline_fit.c splines_encode.c)
ecgz_sources(DECODER waves.c FULL waves_encode.c)
ecgz_sources(DECODER packets.c FULL packets_encode.c packets_adapt.c)
