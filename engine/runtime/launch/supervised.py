# What a Python that cdbls starts runs first. It is compiled at each start, so it is kept short:
# it opens the pipes in its arguments, and gets `_cdbls.py` from the engine, as bytecode if it can.
import marshal
import os
import sys
from _frozen_importlib_external import MAGIC_NUMBER

pipes = list(map(int, sys.argv[1:]))
if sys.platform == "win32":
    pipes = [__import__("msvcrt").open_osfhandle(handle, os.O_BINARY) for handle in pipes]
with open(pipes[0], "rb", closefd=False) as incoming:
    greeting = marshal.loads(incoming.read(int.from_bytes(incoming.read(8), "little")))
boot = sys.modules["_cdbls"] = type(sys)("_cdbls")
vars(boot).update(pipes=pipes, greeting=greeting, is_supervised=True)
code = greeting["bytecode"].get(MAGIC_NUMBER.hex(), {}).get("_cdbls.py")
exec(marshal.loads(code) if code else greeting["sources"]["_cdbls.py"], vars(boot))
__import__("cadabra2._script")._script.main()
