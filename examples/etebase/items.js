import { Refusal } from "./failures.js";

const COLLECTION_TYPE = "keywrap.data";

/** Every entry of a paged list. */
async function listAll(list) {
  const entries = [];
  let stoken;
  for (;;) {
    const page = await list({ stoken });
    entries.push(...page.data.filter((entry) => !entry.isDeleted));
    if (page.done) return entries;
    if (page.stoken === stoken) throw new Error("The server's list does not move on.");
    stoken = page.stoken;
  }
}

/** Asks the server each time. Gives the item of that name, or else only a collection's `items`, if there is one. */
async function find(collections, name) {
  let items;
  for (const collection of await listAll((options) => collections.list(COLLECTION_TYPE, options))) {
    items = collections.getItemManager(collection);
    const item = (await listAll((options) => items.list(options))).find((each) => each.getMeta().name === name);
    if (item) return { items, item };
  }
  return { items };
}

async function addCollection(collections) {
  const collection = await collections.create(COLLECTION_TYPE, { name: "Data" }, "");
  await collections.upload(collection);
  return collections.getItemManager(collection);
}

export async function storeItem(collections, name, data) {
  const { items = await addCollection(collections), item } = await find(collections, name);
  await item?.setContent(data);
  await items.batch([item ?? (await items.create({ name }, data))]);
}

export async function readItem(collections, name) {
  const { item } = await find(collections, name);
  if (!item) throw new Refusal("The account has no item of that name.");
  return item.getContent();
}
