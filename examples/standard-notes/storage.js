import { snjs } from "./browser.js";

const copy = (value) => (value === undefined ? undefined : JSON.parse(JSON.stringify(value)));

/** The client's `DeviceInterface` for one workspace: its settings, database and keychain, in memory and empty at first. */
export function memoryStorage() {
  const values = new Map();
  const entries = new Map();
  let keychain;
  const save = (entry) => entries.set(entry.uuid, copy(entry));
  return {
    environment: snjs.Environment.Web,

    getRawStorageValue: async (key) => values.get(key),
    getJsonParsedRawStorageValue: async (key) => (values.has(key) ? JSON.parse(values.get(key)) : undefined),
    setRawStorageValue: async (key, value) => values.set(key, value),
    removeRawStorageValue: async (key) => values.delete(key),
    removeRawStorageValuesForIdentifier: async () => values.clear(),

    openDatabase: async () => ({ isNewDatabase: true }),
    // Asked for only at the launch, when there is nothing to load.
    getDatabaseLoadChunks: async () => ({
      keys: {
        itemsKeys: { keys: [] },
        keySystemRootKeys: { keys: [] },
        keySystemItemsKeys: { keys: [] },
        remainingChunks: [],
      },
      remainingChunksItemCount: 0,
    }),
    getAllDatabaseEntries: async () => copy([...entries.values()]),
    getDatabaseEntries: async (_workspace, uuids) => uuids.map((uuid) => copy(entries.get(uuid))),
    saveDatabaseEntry: async (entry) => save(entry),
    saveDatabaseEntries: async (list) => list.forEach(save),
    removeDatabaseEntry: async (uuid) => entries.delete(uuid),
    removeAllDatabaseEntries: async () => entries.clear(),

    getNamespacedKeychainValue: async () => copy(keychain),
    async setNamespacedKeychainValue(value) {
      keychain = copy(value);
    },
    async clearNamespacedKeychainValue() {
      keychain = undefined;
    },

    isDeviceDestroyed: () => false,
    deinit() {},
  };
}
