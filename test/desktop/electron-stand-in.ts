// As much of Electron's main-process API as Loci uses, with the rules of order that the real one enforces.
// It shows that the built app does the right things in the right order, and nothing about Electron itself.
import { EventEmitter } from 'node:events';
import { accessSync } from 'node:fs';
import { request } from 'node:http';

const preventable = (fields = {}) => ({
  ...fields,
  prevented: false,
  preventDefault() {
    this.prevented = true;
  },
});

/** Emits an event, and returns whether it went unprevented. */
export function allows(emitter: EventEmitter, name: string, fields = {}) {
  const event = preventable(fields);
  emitter.emit(name, event);
  return !event.prevented;
}

export function createElectron({ appPath, isPackaged, hasLock }) {
  let isReady = false;
  const ready = resolvers();
  const need = (wanted: boolean, what: string) => {
    if (isReady !== wanted) throw new Error(`${what} must come ${wanted ? 'after' : 'before'} ready`);
  };
  const seen = {
    paths: {},
    schemes: [],
    protocols: new Map(),
    handlers: new Map(),
    permissions: {},
    windows: [],
    notifications: [],
    shortcuts: new Map(),
    takenShortcuts: new Set(),
    opened: [],
    dialogs: [],
    chosenButton: 'Cancel',
    errors: [],
    linkSchemes: [],
    loginItem: {},
    menu: [],
    tray: undefined,
    hasQuit: false,
  };

  const app = Object.assign(new EventEmitter(), {
    isPackaged,
    getName: () => 'Loci',
    getVersion: () => '0.1.0',
    getAppPath: () => appPath,
    getPath: (name) => seen.paths[name],
    setPath(name, path) {
      need(false, 'setPath');
      accessSync(path);
      seen.paths[name] = path;
    },
    requestSingleInstanceLock: () => hasLock,
    whenReady: () => ready.promise,
    setAppUserModelId() {},
    setAboutPanelOptions() {},
    setBadgeCount: (count) => (seen.badge = count),
    isDefaultProtocolClient: (scheme) => seen.linkSchemes.includes(scheme),
    setAsDefaultProtocolClient: (scheme) => seen.linkSchemes.push(scheme),
    setLoginItemSettings: (settings) => (seen.loginItem = settings),

    getLoginItemSettings: ({ path = process.execPath } = {}) => ({
      openAtLogin: !!seen.loginItem.openAtLogin,
      // It parses the path as a command line.
      executableWillLaunchAtLogin:
        !!seen.loginItem.openAtLogin && /^"([^"]*)|^\S*/.exec(path).findLast(Boolean) === process.execPath,
      wasOpenedAtLogin: !!seen.loginItem.wasOpenedAtLogin,
    }),
    exit: (exitCode) => Object.assign(seen, { hasQuit: true, exitCode }),
    quit() {
      if (seen.hasQuit || !allows(app, 'before-quit')) return;
      for (const window of seen.windows) window.close();
      seen.hasQuit = seen.windows.every((window) => window.isDestroyed());
    },
  });

  class BrowserWindow extends EventEmitter {
    static fromWebContents = (contents) => seen.windows.find((window) => window.webContents === contents);
    /** Emits `sent` for each message to the page. */
    webContents = Object.assign(new EventEmitter(), {
      ipc: new EventEmitter(),
      send: (channel, message) => this.webContents.emit('sent', channel, structuredClone(message)),
      setWindowOpenHandler: (handler) => (this.openHandler = handler),
      reload: () => this.reloads++,
      executeJavaScript: async (script) => (await this.loaded.promise).evaluate(script),
    });
    reloads = 0;
    loaded = resolvers();

    constructor(readonly options) {
      super();
      need(true, 'A window');
      for (const file of [options.webPreferences.preload, options.icon ?? '.']) accessSync(file);
      this.state = options.show === false ? 'hidden' : 'shown';
      seen.windows.push(this);
    }
    loadURL = (url) => ((this.url = url), this.loaded.promise);
    setBounds = (bounds) => (this.bounds = bounds);
    show = () => (this.state = 'shown');
    restore = this.show;
    hide = () => (this.state = 'hidden');
    minimize = () => (this.state = 'minimized');
    focus() {}
    isFullScreen = () => false;
    isMinimized = () => this.state === 'minimized';
    isDestroyed = () => this.state === 'destroyed';
    close() {
      if (this.isDestroyed() || !allows(this, 'close')) return;
      this.state = 'destroyed';
      this.emit('closed');
    }
  }

  class Tray extends EventEmitter {
    constructor(image) {
      super();
      need(true, 'A tray');
      this.setImage(image);
      seen.tray = this;
    }
    setImage(image) {
      accessSync(image);
      this.image = image;
    }
    setToolTip = (text) => (this.tip = text);
    setContextMenu = (menu) => (this.menu = menu);
  }

  class Notification extends EventEmitter {
    static isSupported = () => true;
    constructor(readonly options) {
      super();
    }
    show = () => seen.notifications.push(this);
    close() {}
  }

  const defaultSession = {
    resolveProxy: async () => 'DIRECT',
    setPermissionRequestHandler: (handler) => (seen.permissions.request = handler),
    setPermissionCheckHandler: (handler) => (seen.permissions.check = handler),
    setSpellCheckerLanguages() {},
    setSpellCheckerEnabled() {},
  };
  const showDialog = async (_window, options) => {
    seen.dialogs.push(options);
    const path = seen.chosenPath;
    return { canceled: !path, filePath: path ?? '', filePaths: path ? [path] : [] };
  };

  const electron = {
    app,
    BrowserWindow,
    Tray,
    Notification,
    autoUpdater: new EventEmitter(),
    powerMonitor: new EventEmitter(),
    nativeTheme: {
      themeSource: 'system',
      get shouldUseDarkColors() {
        return this.themeSource === 'dark';
      },
    },
    Menu: { buildFromTemplate: (template) => template, setApplicationMenu: (menu) => (seen.menu = menu) },
    ipcMain: { handle: (channel, handler) => seen.handlers.set(channel, handler) },
    protocol: {
      registerSchemesAsPrivileged: (schemes) => (need(false, 'A scheme'), (seen.schemes = schemes)),
      handle: (scheme, handler) => (need(true, 'A protocol'), seen.protocols.set(scheme, handler)),
    },
    session: {
      get defaultSession() {
        need(true, 'The session');
        return defaultSession;
      },
      fromPartition: () => undefined,
    },
    net: { request },
    screen: {
      getCursorScreenPoint: () => ({ x: 2000, y: 10 }),
      getDisplayNearestPoint: () => ({ workArea: { x: 1920, y: 0, width: 1000, height: 1000 } }),
    },
    globalShortcut: {
      unregisterAll: () => seen.shortcuts.clear(),
      register(keys, onPress) {
        need(true, 'A shortcut');
        if (/\P{ASCII}/u.test(keys)) throw new TypeError('conversion failure');
        return !seen.takenShortcuts.has(keys) && !!seen.shortcuts.set(keys, onPress);
      },
    },
    shell: {
      openExternal: async (url) => void seen.opened.push(url),
      showItemInFolder: (path) => void seen.opened.push(path),
    },
    dialog: {
      showOpenDialog: showDialog,
      showSaveDialog: showDialog,
      async showMessageBox(options) {
        seen.dialogs.push(options);
        return { response: options.buttons.indexOf(seen.chosenButton) };
      },
      showErrorBox: (title, text) => seen.errors.push(`${title}: ${text}`),
    },
  };

  function becomeReady() {
    isReady = true;
    ready.resolve();
  }
  return { electron, seen, becomeReady };
}

function resolvers() {
  let resolve;
  return { promise: new Promise((settle) => (resolve = settle)), resolve };
}
