ecgz_sources(DECODER class_model.c corrections.c focus.c group.c interval_model.c lead.c means.c mix.c
  modes.c paint.c rational.c rhythm.c sheet.c shifter.c tone.c)
