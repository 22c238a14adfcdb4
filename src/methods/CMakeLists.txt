ecgz_sources(
  DECODER block_decode.c block_plan.c options.c signal.c table.c
  FULL block_encode.c block_survey.c budget.c tally.c tally_avx2.c)

add_subdirectory(codebook)
add_subdirectory(paper)
add_subdirectory(predictive)
