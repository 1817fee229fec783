/* Settings for the whole process, which only our own programs make. The library leaves its host as
 * it is. */
#pragma once

/* To be called first in main, with its argv. It stops OpenBLAS's threads, makes malloc keep the
 * pages that it frees, and has Ctrl-C remove unfinished outputs. Under a limit on the address space
 * it may start the program again. */
void process_tune(char **argv);
