ecgz_sources(FULL attempt.c classes.c cost.c effort.c focus_fit.c group_fit.c landing.c
  lead_fit.c lead_fitter.c lead_means.c matching.c means_fit.c mix_fit.c mode_search.c
  modes_fit.c rational_fit.c rhythm_fit.c sharing.c sketch.c spectral_lines.c survey.c
  tones_fit.c windows.c workshop.c)
