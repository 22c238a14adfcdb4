add_subdirectory(codebook)
add_subdirectory(predictive)
