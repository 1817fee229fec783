"""Sweeps the steepness K of Test 2's coefficient. It needs the module of `make install`."""
import nvfem

print("K,l2_error,h1_error")
for steepness in (1, 10, 100, 1000, 10000):
    level = nvfem.solve("test2", degree=2, n=32, set={"K": steepness}).levels[0]
    print(f"{steepness},{level.l2_error:.6e},{level.h1_error:.6e}")
