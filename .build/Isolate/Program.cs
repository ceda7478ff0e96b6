// Makes the module's libraries private to it. Usage: Isolate <output folder> <assembly>...
//
// All modules share one process, which holds one assembly of each name, and PowerShell finds a type by its name alone.
// So each library is renamed, Fractions to Qpmtn.Fractions, and its types are made internal to our assemblies, whose
// references follow. Nothing is left to do at run time, on any runtime and in any runspace.
using System.Runtime.CompilerServices;
using Mono.Cecil;
using Mono.Cecil.Cil;

const string Product = "Qpmtn";

string folder = Directory.CreateDirectory(args[0]).FullName;
List<AssemblyDefinition> assemblies = [.. args.Skip(1).Select(Read)];
HashSet<string> shipped = [.. assemblies.Select(assembly => assembly.Name.Name)];

foreach (var assembly in assemblies)
{
    foreach (var reference in assembly.MainModule.AssemblyReferences.Where(IsLibrary))
    {
        Rename(reference);
    }

    if (IsLibrary(assembly.Name))
    {
        Rename(assembly.Name);
        HideTypes(assembly);
        assembly.MainModule.Name = $"{assembly.Name.Name}.dll";
        assembly.MainModule.Attributes &= ~ModuleAttributes.StrongNameSigned;
    }

    Write(assembly);
}

static AssemblyDefinition Read(string path)
{
    // Our assemblies carry their symbols, which give stack traces their line numbers.
    var symbols = new DefaultSymbolReaderProvider(throwIfNoSymbol: false);
    return AssemblyDefinition.ReadAssembly(path, new ReaderParameters { SymbolReaderProvider = symbols });
}

void Write(AssemblyDefinition assembly)
{
    var how = new WriterParameters { WriteSymbols = assembly.MainModule.HasSymbols };
    assembly.Write(Path.Combine(folder, assembly.MainModule.Name), how);
}

static bool IsOurs(string name) => name.Split('.')[0] == Product;

bool IsLibrary(AssemblyNameReference name) => shipped.Contains(name.Name) && !IsOurs(name.Name);

static string PrivateName(string name) => IsOurs(name) ? name : $"{Product}.{name}";

static void Rename(AssemblyNameReference name)
{
    name.Name = PrivateName(name.Name);
    name.PublicKey = [];
    name.PublicKeyToken = [];
}

void HideTypes(AssemblyDefinition library)
{
    var module = library.MainModule;
    foreach (var type in module.Types)
    {
        type.IsNotPublic = true;
    }

    var text = module.TypeSystem.String;
    var attribute = typeof(InternalsVisibleToAttribute);
    var visibleTo = new TypeReference(attribute.Namespace, attribute.Name, module, module.TypeSystem.CoreLibrary);
    var constructor = new MethodReference(".ctor", module.TypeSystem.Void, visibleTo) { HasThis = true };
    constructor.Parameters.Add(new ParameterDefinition(text));

    foreach (string friend in shipped.Select(PrivateName))
    {
        var grant = new CustomAttribute(constructor);
        grant.ConstructorArguments.Add(new CustomAttributeArgument(text, friend));
        library.CustomAttributes.Add(grant);
    }
}
