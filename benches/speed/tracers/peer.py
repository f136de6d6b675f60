"""Renders scene.xml to peer-1.exr and peer-2.exr, and prints the seconds that each warm render takes."""
import glob
import os
import sys
import time

# The vector back end crashes on some older LLVMs that it would otherwise pick.
for library in glob.glob("/usr/lib/*/libLLVM-19.so"):
    os.environ.setdefault("DRJIT_LIBLLVM_PATH", library)
import mitsuba

mitsuba.set_variant("llvm_ad_rgb")
scene = mitsuba.load_file("scene.xml")
seconds = []
for seed in (1, 2) * 3:
    start = time.perf_counter()
    bitmap = mitsuba.Bitmap(mitsuba.render(scene, spp=int(sys.argv[1]), seed=seed))
    seconds.append(time.perf_counter() - start)
    bitmap.write(f"peer-{seed}.exr")
print(*seconds[1:])
