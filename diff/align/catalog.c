// Follows the creation, naming and filling of objects, and derives their keys.
#include "diff/align/catalog.h"

#include "format/base/hash.h"

#include <string.h>

// The key of every object that the catalog leaves out.
enum { ANY_OBJECT = 1 };

static void Entry_Free(Entry *entry) {
    Map_Free(&entry->descriptors);
    Arena_Free(&entry->arena);
    free(entry->name);
    free(entry);
}

void Catalog_Free(Catalog *catalog) {
    for (MapEntry *slot = NULL; (slot = Map_Next(&catalog->entries, slot));) {
        Entry_Free(slot->pointer);
    }
    Map_Free(&catalog->entries);
    Map_Free(&catalog->unpaired);
    ARRAY_FREE(&catalog->addressed);
}

static void Catalog_DropUnpaired(Catalog *catalog, const Entry *entry) {
    MapEntry *count = entry->pair == 0 ? Map_Find(&catalog->unpaired, entry->look) : NULL;
    if (count && --count->number == 0) {
        Map_Remove(&catalog->unpaired, entry->look);
    }
}

static bool Catalog_SetName(Catalog *catalog, Entry *entry, const char *name) {
    Catalog_DropUnpaired(catalog, entry);
    const bool named = name && *name;
    free(entry->name);
    entry->name = named ? strdup(name) : NULL;
    entry->look = Hash_String(name, entry->shape);
    if (entry->pair == 0) {
        MapEntry *count = Map_Insert(&catalog->unpaired, entry->look);
        if (!count) {
            return false;
        }
        count->number++;
    }
    return !named || entry->name;
}

static uint64_t Handle_AnyKey(void *context, RpObject handle) {
    (void)context;
    (void)handle;
    return ANY_OBJECT;
}

static bool Catalog_Create(Catalog *catalog, const Step *step, RpObject handle) {
    const ObjectKind kind = ObjectKind_CreatedBy(step->command->opcode);
    if (kind == OBJECT_HEAP || kind == OBJECT_COMMAND_LIST) {
        return true;
    }
    Entry *entry = malloc(sizeof *entry);
    if (!entry) {
        return false;
    }
    *entry = (Entry){.handle = handle, .kind = kind, .created = Site_Of(step)};
    RpCommand *creation = Command_Clone(step->command, &entry->arena);
    if (!creation || !Map_Put(&catalog->entries, handle.id, entry)) {
        Entry_Free(entry);
        return false;
    }
    *Command_NameField(creation) = NULL;
    entry->creation = creation;
    entry->shape = Command_Hash(creation, &(HandleKeys){NULL, Handle_AnyKey});
    return Catalog_SetName(catalog, entry, Command_GivenName(step->command));
}

static void Catalog_Fill(Catalog *catalog, const Step *step, uint32_t id, uint64_t upload) {
    Entry *entry = Catalog_Find(catalog, id);
    if (entry) {
        entry->last_upload = upload;
        entry->last_write = step->number;
        entry->content = OR_DEFAULT(entry->content, upload);
    }
}

// The start of an upload tells most uploads apart, and costs nothing however large they are.
static uint64_t Upload_Hash(RpBytes data) {
    enum { SAMPLED_BYTES = 4096 };
    return Hash_Bytes(data.data, MIN(data.size, (size_t)SAMPLED_BYTES), data.size);
}

static void Catalog_Copy(Catalog *catalog, const Step *step, RpBuffer source, uint32_t id) {
    const Entry *entry = Catalog_Find(catalog, source.id);
    Catalog_Fill(catalog, step, id, entry ? entry->last_upload : 0);
}

static bool Catalog_SetAddress(Catalog *catalog, const RpCmdSetBufferAddress *command) {
    Entry *entry = Catalog_Find(catalog, command->buffer.id);
    if (!entry || entry->kind != OBJECT_BUFFER || command->address == 0) {
        return true;
    }
    if (entry->address == 0 && !ARRAY_PUSH(&catalog->addressed, entry)) {
        return false;
    }
    entry->address = command->address;
    return true;
}

bool Catalog_Read(Catalog *catalog, const Step *step, RpError *error) {
    const AnyCommand *command = (const AnyCommand *)(const void *)step->command;
    bool ok = true;
    switch (step->command->opcode) {
    case RP_OP_SET_NAME: {
        Entry *entry = Catalog_Find(catalog, command->SetName.object.id);
        ok = !entry || Catalog_SetName(catalog, entry, command->SetName.name);
        break;
    }
    case RP_OP_SET_BUFFER_ADDRESS:
        ok = Catalog_SetAddress(catalog, &command->SetBufferAddress);
        break;
    case RP_OP_WRITE_BUFFER:
        Catalog_Fill(catalog, step, command->WriteBuffer.buffer.id,
                     Upload_Hash(command->WriteBuffer.data));
        break;
    case RP_OP_UPDATE_BUFFER:
        Catalog_Fill(catalog, step, command->UpdateBuffer.buffer.id,
                     Upload_Hash(command->UpdateBuffer.data));
        break;
    case RP_OP_WRITE_TEXTURE:
        Catalog_Fill(catalog, step, command->WriteTexture.texture.id,
                     Upload_Hash(command->WriteTexture.data));
        break;
    case RP_OP_COPY_BUFFER:
        Catalog_Copy(catalog, step, command->CopyBuffer.src, command->CopyBuffer.dst.id);
        break;
    case RP_OP_COPY_BUFFER_TO_TEXTURE:
        Catalog_Copy(catalog, step, command->CopyBufferToTexture.src,
                     command->CopyBufferToTexture.dst.id);
        break;
    default: {
        const RpObject created = step->depth == 0 ? Command_Created(step->command) : (RpObject){0};
        if (Catalog_Find(catalog, created.id)) {
            Error_Write(error, RP_ERROR_INVALID, "the id %u is used twice", created.id);
            return Step_Blame(step, error);
        }
        ok = created.id == 0 || Catalog_Create(catalog, step, created);
        break;
    }
    }
    return ok || Error_OutOfMemory(error);
}

static bool Catalog_WriteView(Catalog *catalog, RpShaderView view, const RpDescriptor *descriptors,
                              uint32_t count) {
    Entry *entry = Catalog_Find(catalog, view.id);
    const HandleKeys keys = Catalog_Keys(catalog);
    for (uint32_t i = 0; entry && i < count; i++) {
        const RpDescriptor *descriptor = &descriptors[i];
        MapEntry *slot = Map_Insert(&entry->descriptors,
                                    (uint64_t)descriptor->binding << 32 | descriptor->element);
        if (!slot) {
            return false;
        }
        const uint64_t hash = Value_Hash(&type_RpDescriptor, descriptor, &keys, 0);
        entry->descriptor_sum += hash - slot->number;
        slot->number = hash;
    }
    return true;
}

bool Catalog_WriteViews(Catalog *catalog, const RpCommand *command, RpError *error) {
    bool ok = true;
    if (command->opcode == RP_OP_CREATE_SHADER_VIEW) {
        const RpCmdCreateShaderView *create = COMMAND_AS(CreateShaderView, command);
        ok = Catalog_WriteView(catalog, create->id, create->descriptors, create->descriptor_count);
    } else if (command->opcode == RP_OP_WRITE_SHADER_VIEW) {
        const RpCmdWriteShaderView *write = COMMAND_AS(WriteShaderView, command);
        ok = Catalog_WriteView(catalog, write->view, write->descriptors, write->descriptor_count);
    }
    return ok || Error_OutOfMemory(error);
}

void Catalog_Remove(Catalog *catalog, Entry *entry) {
    for (size_t i = 0; entry->address != 0 && i < catalog->addressed.count; i++) {
        if (catalog->addressed.items[i] == entry) {
            catalog->addressed.items[i] = catalog->addressed.items[--catalog->addressed.count];
        }
    }
    if (entry->partner) {
        entry->partner->partner = NULL;
    }
    Catalog_DropUnpaired(catalog, entry);
    Map_Remove(&catalog->entries, entry->handle.id);
    Entry_Free(entry);
}

static int Entry_CompareIds(const void *left, const void *right) {
    const uint32_t a = (*(Entry *const *)left)->handle.id;
    const uint32_t b = (*(Entry *const *)right)->handle.id;
    return (a > b) - (a < b);
}

Entry **Catalog_List(const Catalog *catalog) {
    Entry **list = calloc(catalog->entries.count + 1, sizeof *list);
    if (list) {
        size_t count = 0;
        for (MapEntry *slot = NULL; (slot = Map_Next(&catalog->entries, slot));) {
            list[count++] = slot->pointer;
        }
        qsort(list, count, sizeof *list, Entry_CompareIds);
    }
    return list;
}

bool Catalog_HasUnpaired(const Catalog *catalog, uint64_t look) {
    return Map_Find(&catalog->unpaired, look) != NULL;
}

void Catalog_SetPartner(Catalog *catalog, Entry *entry, Entry *partner, uint64_t pair) {
    Catalog_DropUnpaired(catalog, entry);
    entry->partner = partner;
    entry->pair = pair;
}

// A driver may give a destroyed buffer's address to a newer one.
Entry *Catalog_FindAddress(const Catalog *catalog, uint64_t address) {
    Entry *found = NULL;
    for (size_t i = 0; i < catalog->addressed.count; i++) {
        Entry *entry = catalog->addressed.items[i];
        if (address - entry->address < COMMAND_AS(CreateBuffer, entry->creation)->desc.size &&
            (!found || found->destroyed)) {
            found = entry;
        }
    }
    return found;
}

// Partners that are pipelines or samplers share a key only if they do the same, so that two draws
// with equal signatures have equal state.
static uint64_t Catalog_Key(void *context, RpObject handle) {
    Catalog *catalog = context;
    const Entry *entry = Catalog_Find(catalog, handle.id);
    if (!entry) {
        return ANY_OBJECT;
    }
    catalog->met_unpaired |= entry->pair == 0;
    if (entry->kind == OBJECT_SHADER_VIEW) {
        return entry->descriptor_sum + ANY_OBJECT;
    }
    if (entry->pair == 0) {
        return entry->look + entry->content;
    }
    const bool behaves = entry->kind == OBJECT_PIPELINE || entry->kind == OBJECT_SAMPLER;
    return entry->pair + ANY_OBJECT + (behaves ? entry->shape : 0);
}

static uint64_t Catalog_Look(void *context, RpObject handle) {
    const Entry *entry = Catalog_Find(context, handle.id);
    return entry ? entry->look : ANY_OBJECT;
}

static uint64_t Catalog_Family(void *context, RpObject handle) {
    const Entry *entry = Catalog_Find(context, handle.id);
    return !entry ? ANY_OBJECT : entry->name ? Hash_String(entry->name, entry->kind) : entry->shape;
}

static const char *Catalog_Name(void *context, RpObject handle) {
    const Entry *entry = Catalog_Find(context, handle.id);
    return entry ? entry->name : NULL;
}

HandleKeys Catalog_Keys(Catalog *catalog) {
    return (HandleKeys){catalog, Catalog_Key};
}

HandleKeys Catalog_Looks(Catalog *catalog) {
    return (HandleKeys){catalog, Catalog_Look};
}

HandleKeys Catalog_Families(Catalog *catalog) {
    return (HandleKeys){catalog, Catalog_Family};
}

HandleNames Catalog_Names(Catalog *catalog) {
    return (HandleNames){catalog, Catalog_Name};
}

ShortText Entry_Describe(const Entry *entry) {
    return Object_Describe(
        &(Object){.handle = entry->handle, .kind = entry->kind, .name = entry->name});
}
