from PyInstaller.utils.hooks import collect_submodules

hiddenimports = collect_submodules("maskengine.cli")
# matplotlib imports these only when a file of their kind is saved.
hiddenimports += [f"matplotlib.backends.backend_{kind}" for kind in ("agg", "pdf", "svg")]
