#include "apps/cli/program.hpp"

int main(int argc, char** argv) { return roofyield::cli::run_main(argc, argv); }
