# Each example uses the public headers alone, and fails unless it finds what it planted.
foreach(name custom_system model_order)
  add_executable(example_${name} ${name}.c)
  target_link_libraries(example_${name} PRIVATE ecgz::ecgz m)
  add_test(NAME example_${name} COMMAND example_${name})
endforeach()
