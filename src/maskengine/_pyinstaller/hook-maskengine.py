from PyInstaller.utils.hooks import collect_data_files

datas = collect_data_files("maskengine")
hiddenimports = ["maskengine.engine.arrays.tiles"]
