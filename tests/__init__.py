from consultplan.system.own_process import tune_process

tune_process()  # before NumPy loads
