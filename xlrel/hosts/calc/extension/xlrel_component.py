"""What LibreOffice loads. It finds the other modules in the pythonpath folder beside this one."""

import unohelper
from xlrel_addin import create_functions
from xlrel_client import SETTINGS
from xlrel_events import Events

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(
    create_functions, SETTINGS["service"], (SETTINGS["service"], "com.sun.star.sheet.AddIn")
)
g_ImplementationHelper.addImplementation(Events, SETTINGS["events"], ("com.sun.star.task.Job",))
