ecgz_sources(FULL fit.c fit_options.c segments.c system.c
                  system_bspline.c system_hermite.c system_mt.c system_wavelet.c)
