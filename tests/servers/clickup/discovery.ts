// v2: the token's owner, and the tree of spaces, folders and lists.
import { type Call, findList, flag, notAuthorized, type Routes } from "./call.ts";
import { type Container, type Folder, type List, OWNER } from "./workspace.ts";

export const discoveryRoutes: Routes = {
  "GET /v2/user": ({ workspace }) => ({ user: { ...OWNER, timezone: workspace.options.timezone } }),
  "GET /v2/team": ({ workspace }) => ({
    teams: [...workspace.otherWorkspaces, { id: workspace.ids.clickup_workspace, name: "Workspace" }]
      .map((team) => ({ ...team, members: workspace.members.map((user) => ({ user })) })),
  }),
  "GET /v2/team/:workspace/plan": ({ workspace }) =>
    workspace.options.plan === "free"
      ? { plan_name: "Free Forever", plan_id: 1 }
      : { plan_name: "Business", plan_id: 3 },
  "GET /v2/team/:workspace/shared": () => ({ shared: { tasks: [], lists: [], folders: [] } }),
  "GET /v2/team/:workspace/space": (call) => ({ spaces: listed(call, call.workspace.spaces).map(summary) }),
  "GET /v2/space/:space": (call) => summary(findSpace(call)),
  "GET /v2/space/:space/tag": (call) => ({ tags: [...findSpace(call).tags].map((name) => ({ name })) }),
  "GET /v2/space/:space/folder": (call) => {
    const { id } = findSpace(call);
    const folders = listed(call, call.workspace.folders).filter((folder) => folder.spaceId === id);
    return { folders: folders.map((folder) => folderJson(call, folder)) };
  },
  "GET /v2/space/:space/list": (call) => {
    const { id } = findSpace(call);
    return { lists: listsWhere(call, (list) => list.spaceId === id && list.folderId === null) };
  },
  "GET /v2/folder/:folder": (call) => folderJson(call, findFolder(call)),
  "GET /v2/folder/:folder/list": (call) => {
    const { id } = findFolder(call);
    return { lists: listsWhere(call, (list) => list.folderId === id) };
  },
  "GET /v2/list/:list": (call) => {
    const list = findList(call);
    return { ...listJson(call, list), statuses: list.statuses };
  },
  "GET /v2/list/:list/member": (call) => {
    findList(call);
    // The other members inherit their access, so they are left out.
    return { members: [OWNER] };
  },
};

function findSpace({ workspace, params }: Call) {
  const space = workspace.spaces.get(params.space);
  if (!space) throw notAuthorized();
  return space;
}

function findFolder({ workspace, params }: Call) {
  const folder = workspace.folders.get(params.folder);
  if (!folder) throw notAuthorized();
  return folder;
}

function listed<T extends Container>(call: Call, items: Map<string, T>): T[] {
  return [...items.values()].filter((item) => item.archived === flag(call, "archived"));
}

function listsWhere(call: Call, test: (list: List) => boolean) {
  return listed(call, call.workspace.lists).filter(test).map((list) => listJson(call, list));
}

function summary({ id, name, archived }: Container) {
  return { id, name, archived };
}

function folderJson(call: Call, folder: Folder) {
  const lists = listsWhere(call, (list) => list.folderId === folder.id);
  return { ...summary(folder), space: { id: folder.spaceId }, parent_folder: folder.parentId, lists };
}

function listJson({ workspace }: Call, list: List) {
  const folder = workspace.folders.get(list.folderId ?? "");
  return {
    ...summary(list),
    space: summary(workspace.spaces.get(list.spaceId)!),
    folder: folder ? { ...summary(folder), hidden: false } : { id: `9${list.spaceId}`, name: "hidden", hidden: true },
  };
}
