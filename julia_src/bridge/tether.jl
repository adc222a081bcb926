# PR_SET_PDEATHSIG with SIGKILL: on Linux, this process ends with Python even when it is busy.
Sys.islinux() && ccall(:prctl, Cint, (Cint, Culong...), 1, 9)
