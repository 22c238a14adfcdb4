# cmake -DOUTPUT=FILE -P page.cmake puts the style and the scripts into page.html, and writes its
# bytes as a C initializer.
cmake_minimum_required(VERSION 3.22)
set(folder ${CMAKE_CURRENT_LIST_DIR}/page)
file(READ ${folder}/page.html page)
file(READ ${folder}/page.css style)
foreach(name basics data paper strip tables gallery controls)
  file(READ ${folder}/${name}.js part)
  string(APPEND script "${part}\n")
endforeach()
string(REPLACE "@STYLE@" "${style}" page "${page}")
string(REPLACE "@SCRIPT@" "${script}" page "${page}")

string(HEX "${page}" digits)
string(REGEX REPLACE "(..)" "0x\\1,\n" bytes ${digits})
file(WRITE ${OUTPUT} "${bytes}")
